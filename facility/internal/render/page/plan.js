// Unpacks the plan. Everything is placed on the view's grid: see view.go.

const plan = JSON.parse(byId("plan").textContent);
const { view } = plan;
const COLOURS = { ink: "#1c2430", soft: "#5b6675", muted: "#8d97a5", closed: "#c2410c", better: "#0072b2", worse: "#d55e00", road: "#8f8a80" };
const RADIANS = Math.PI / 180;

function boxAround(lists, stride) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const list of lists) {
    for (let i = 0; i < list.length; i += stride) {
      box[0] = Math.min(box[0], list[i]);
      box[1] = Math.min(box[1], list[i + 1]);
      box[2] = Math.max(box[2], list[i]);
      box[3] = Math.max(box[3], list[i + 1]);
    }
  }
  return box;
}

function fromSteps(list, stride = 2) {
  for (let i = stride; i < list.length; i++) list[i] += list[i - stride];
  return list;
}

// From longitude and latitude, or the input's x and y, to the grid.
function toGrid(x, y) {
  let flat = [x / view.pixel, -y / view.pixel];
  if (view.kind === "polar") {
    const reach = (view.pole - y) / 360 * 256;
    flat = [Math.abs(reach) * Math.sin(x * RADIANS), reach * Math.cos(x * RADIANS)];
  } else if (view.kind === "mercator") {
    const sin = Math.sin(Math.max(-85.0511, Math.min(y, 85.0511)) * RADIANS);
    flat = [256 * (x / 360 + 0.5), 256 * (0.5 - Math.atanh(sin) / (2 * Math.PI))];
  }
  return [(flat[0] - view.origin[0]) / view.step, (flat[1] - view.origin[1]) / view.step];
}

function fromGrid([gridX, gridY]) {
  const x = view.origin[0] + gridX * view.step, y = view.origin[1] + gridY * view.step;
  if (view.kind === "planar") return [x * view.pixel, -y * view.pixel];
  if (view.kind === "mercator") return [(x / 256 - 0.5) * 360, Math.atan(Math.sinh(Math.PI * (1 - y / 128))) / RADIANS];
  const north = Math.sign(view.pole);
  return [Math.atan2(x, north * y) / RADIANS, view.pole - north * Math.hypot(x, y) * 360 / 256];
}

// The places at a straight distance from one, as a ring; null if it would pass a pole.
function circleAround(at, distance) {
  const [x, y] = fromGrid(at), angle = distance / (256 * view.pixel) * 2 * Math.PI, ring = [];
  if (view.kind === "mercator" && Math.abs(y) + angle / RADIANS > 85) return null;
  const sin = Math.sin(y * RADIANS), cos = Math.cos(y * RADIANS);
  for (let bearing = 0; bearing < 360; bearing += 5) {
    const east = Math.sin(bearing * RADIANS), north = Math.cos(bearing * RADIANS);
    if (view.kind === "planar") {
      ring.push(...toGrid(x + distance * east, y + distance * north));
      continue;
    }
    const up = sin * Math.cos(angle) + cos * Math.sin(angle) * north;
    const turn = Math.atan2(east * Math.sin(angle), cos * Math.cos(angle) - sin * Math.sin(angle) * north);
    ring.push(...toGrid(x + turn / RADIANS, Math.asin(up) / RADIANS));
  }
  return ring;
}

const kindCounts = new Map();
for (const { kind } of plan.sites) kindCounts.set(kind, (kindCounts.get(kind) ?? 0) + 1);
const countOf = (kind) => kindCounts.get(kind) ?? 0;

plan.sites.forEach((site, i) => {
  const [points, demand, mean, largest, opening, service] = site.figures;
  const closed = site.kind === "closed";
  const unnamed = !closed ? `Site ${site.id ?? i + 1}` : site.id ? `Was site ${site.id}` : `Row ${site.row}`;
  Object.assign(site, { index: i, id: closed ? null : site.id ?? i + 1, points, demand, mean, largest, opening, service, cost: opening + service });
  site.colour = closed ? COLOURS.closed : plan.colours[site.colour];
  site.changed = closed || site.kind === "new";
  site.muted = plan.muted && site.kind === "existing";
  site.used = site.capacity > 0 ? site.load / site.capacity : undefined;
  site.closingShare = site.closingCost >= 0 && plan.service > 0 ? site.closingCost / plan.service : undefined;
  site.title = site.name ?? unnamed;
  site.rings?.forEach((ring) => fromSteps(ring));
  site.box = site.rings && boxAround(site.rings, 2);
});
const unpackRoad = (steps) => {
  const coords = fromSteps(steps).map((x) => x * view.roadStep);
  return { coords, box: boxAround([coords], 2) };
};
for (const [site, ...steps] of plan.routes ?? []) (plan.sites[site].routes ??= []).push(unpackRoad(steps));
fromSteps(plan.rows ?? [], 1);

const KIND_NAMES = { new: plan.compared ? "Opened" : "New", closed: "Closed", chosen: "Chosen", fixed: "Fixed", existing: plan.compared || countOf("closed") ? "Kept" : "Existing" };

// In a comparison: -1 if point k is better off, 1 if it is worse off, else 0.
function changeOf(k) {
  const [now, before] = [plan.distances?.[k], plan.otherDistances?.[k]].map((d) => (d >= 0 ? d : Infinity));
  return now === before ? 0 : Math.sign(now - before);
}

