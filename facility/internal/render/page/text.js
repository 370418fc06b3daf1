// Words and numbers. Text from the data only ever becomes text nodes.

const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function figure(x, digits = 4) {
  const size = Math.abs(x);
  if (size >= 1e12 || (size > 0 && size < 1e-4)) return x.toExponential(digits - 1);
  return x.toLocaleString("en", size >= 10 ** (digits - 1) ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

// A share never rounds to all or nothing.
function percent(share, round = Math.round) {
  if (share > 0.999 && share < 1 - 1e-12) return ">99.9%";
  return share > 0 && share < 0.001 ? "<0.1%" : `${round(1000 * share + 1e-9) / 10}%`;
}

const counted = (n, noun) => `${figure(n)} ${noun}${n === 1 ? "" : "s"}`;
const length = (x, unit = plan.unit) => `${figure(x, 3)} ${unit}`.trim();
const terms = (pairs) => pairs.flatMap(([label, value]) => [element("dt", {}, label), element("dd", {}, value)]);

function degrees(value, decimals, [positive, negative]) {
  const text = Math.abs(value).toFixed(decimals);
  return `${text}°${Number(text) % 180 === 0 ? "" : value > 0 ? positive : negative}`;
}
const longitudeText = (lon, decimals) => degrees(lon - 360 * Math.round(lon / 360), decimals, "EW");
const latitudeText = (lat, decimals) => degrees(lat, decimals, "NS");

function coordinatesText([x, y], decimals = 5) {
  return view.kind === "planar" ? `${+x.toPrecision(7)}, ${+y.toPrecision(7)}` : `${latitudeText(y, decimals)} ${longitudeText(x, decimals)}`;
}

function swatch(className, colour) {
  const node = element("i", { className });
  if (colour) node.style.background = colour;
  return node;
}

