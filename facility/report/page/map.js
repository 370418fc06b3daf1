// Reads the plan and joins the map, the switches and the table.

const plan = JSON.parse(byId("plan").textContent);
const { view } = plan;
const switches = byId("switches").elements;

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

plan.sites.forEach((site, i) => {
  const [points, demand, mean, largest, opening, service] = site.figures;
  Object.assign(site, { id: i + 1, points, demand, mean, largest, opening, service, cost: opening + service });
  site.colour = plan.colours[site.colour];
  site.box = site.rings && boxAround(site.rings, 2);
});

// The plan is already flat, so Leaflet's "latitude" is y and its "longitude" x, in pixels at zoom 0.
const crs = L.extend({}, L.CRS.Simple, { transformation: new L.Transformation(1, 0, 1, 0) });
const place = ([x, y]) => L.latLng(view.origin[1] + y * view.step, view.origin[0] + x * view.step);
const map = L.map("map", { crs, zoomSnap: 0.1, minZoom: -2, maxZoom: 24 });
map.attributionControl.setPrefix("geokm · Leaflet");

function showAll() {
  const data = boxAround([plan.points, ...plan.sites.map((site) => site.at)], 3);
  const whole = boxAround([data, ...plan.sites.map((site) => site.box ?? [])], 2);
  const size = ([left, top, right, bottom]) => right - left + bottom - top;
  const box = size(whole) < 1.3 * size(data) ? whole : data; // a boundary may be far larger than the plan
  const bounds = box[0] <= box[2] ? L.latLngBounds(place(box), place(box.slice(2))) : L.latLngBounds([0, 0], [256, 256]);
  const onePlace = box[0] === box[2] && box[1] === box[3];
  map.fitBounds(bounds, { padding: [24, 24], maxZoom: !onePlace ? 22 : view.kind === "planar" ? 8 : 14 });
}

function showScale() {
  const stretch = view.kind === "mercator" ? Math.cosh(Math.PI * (1 - map.getCenter().lat / 128)) : 1;
  let pixel = view.pixel / stretch / 2 ** map.getZoom(), { unit } = plan;
  const [smaller, factor] = { km: ["m", 1000], mi: ["ft", 5280] }[unit] ?? [];
  if (smaller && 140 * pixel < 1) [unit, pixel] = [smaller, pixel * factor];
  const power = 10 ** Math.floor(Math.log10(140 * pixel));
  const round = power * ([5, 2].find((m) => m * power <= 140 * pixel) ?? 1);
  byId("scale").style.width = `${round / pixel}px`;
  byId("scale").textContent = length(round, unit);
}

function showNotice(linkStride) {
  const notes = [], held = plan.points.length / 3;
  if (held < plan.pointCount) notes.push(`Showing a sample of ${figure(held)} of the ${figure(plan.pointCount)} points; the figures count them all.`);
  if (linkStride > 1) notes.push(`Showing 1 link in ${linkStride}; zoom in for more.`);
  if (plan.omitted) notes.push("With this many sites the map leaves out their areas and input fields.");
  byId("notice").textContent = notes.join(" ");
}

let tiles = null;
function switchBaseMap() {
  tiles?.remove();
  tiles = null;
  byId("tile-fault").hidden = true;
  if (!switches.base.checked) return;
  const address = switches.tiles.value.trim();
  const attribution = address.includes("openstreetmap") ? '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors' : "";
  tiles = L.tileLayer(address, { attribution, minZoom: -2, maxZoom: 24, minNativeZoom: 0, maxNativeZoom: 19, bounds: [[0, -256], [256, 512]] });
  tiles.getTileUrl = ({ x, y, z }) => address.replace("{z}", z).replace("{x}", (x + 2 ** z) % 2 ** z).replace("{y}", y).replace("{s}", "a");
  tiles.on("tileerror tileload", ({ type }) => { byId("tile-fault").hidden = type === "tileload"; }).addTo(map);
}

function choose(site) {
  if (site) {
    L.popup({ minWidth: 210, maxHeight: 280, offset: [0, -2] }).setLatLng(place(site.at)).setContent(siteCard(site, plan.unit)).openOn(map);
  }
  drawing.chosen = site;
  drawing.draw();
  table.mark(site);
}

function goTo(site) {
  const area = site.box && L.latLngBounds(place(site.box), place(site.box.slice(2)));
  const zoom = area ? Math.max(map.getZoom(), map.getBoundsZoom(area) - 2.5) : map.getZoom();
  if (zoom > map.getZoom() || !map.getBounds().contains(place(site.at))) map.setView(place(site.at), zoom, { animate: false });
  choose(site);
}

showSummary(plan);
showAll();
showScale();
const table = new SiteTable(plan, goTo);
const drawing = new Drawing(map, plan, switches, showNotice);
switches.links.checked = plan.showLinks;
switches.areas.parentNode.hidden = !plan.sites.some((site) => site.box);
byId("base").hidden = view.kind !== "mercator";
drawing.draw();

byId("switches").onsubmit = (event) => event.preventDefault();
byId("switches").onchange = ({ target }) => (byId("base").contains(target) ? switchBaseMap() : drawing.draw());
map.on("moveend", showScale);
map.on("popupclose", () => choose(null));
map.on("click", ({ layerPoint }) => choose(drawing.markerAt(layerPoint)));
map.on("mousemove", ({ layerPoint }) => byId("map").classList.toggle("over-site", drawing.markerAt(layerPoint) !== null));

const home = L.control({ position: "topleft" });
home.onAdd = () => {
  const button = element("a", { href: "#", role: "button", title: "Show the whole plan", ariaLabel: "Show the whole plan" }, "⌂");
  L.DomEvent.disableClickPropagation(button).on(button, "click", (event) => {
    event.preventDefault();
    showAll();
  });
  return element("div", { className: "leaflet-bar leaflet-control-zoom" }, button);
};
home.addTo(map);
