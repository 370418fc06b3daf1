// Joins the map, the switches and the table.

const switches = byId("switches").elements;
let map = null, drawing = null, baseMap = null, wholeView = null;

// The plan is already flat, so Leaflet's "latitude" is y and its "longitude" x, in pixels at zoom 0.
const place = ([x, y]) => L.latLng(view.origin[1] + y * view.step, view.origin[0] + x * view.step);
const boundsOf = (box) => L.latLngBounds(place(box), place(box.slice(2)));
const currentView = () => `${map.getCenter()} ${map.getZoom()}`;

// Mercator gives half of a world map to the few points near the poles.
function withoutPolarFringe(box) {
  if (!WORLD || box[2] - box[0] < WORLD / 2) return box;
  const [top, bottom] = [75, -58].map((lat) => toGrid(0, lat)[1]), beyond = (y) => y < top || y > bottom;
  const fringe = plan.points.filter((y, i) => i % 3 === 1 && beyond(y)).length;
  const few = fringe < 0.01 * plan.points.length / 3 && !drawingOrder.some((site) => beyond(site.at[1]));
  return few ? [box[0], Math.max(box[1], top), box[2], Math.min(box[3], bottom)] : box;
}

function showAll() {
  const whole = boxAround([planBox, ...plan.sites.map((site) => site.box ?? [])], 2);
  const size = ([left, top, right, bottom]) => right - left + bottom - top;
  const box = withoutPolarFringe(size(whole) < 1.3 * size(planBox) ? whole : planBox); // a boundary may be far larger than the plan
  const maxZoom = size(box) > 0 ? 22 : view.kind === "planar" ? 8 : 14;
  map.fitBounds(boundsOf(box), { padding: [22, 22], maxZoom, animate: false });
  wholeView = currentView();
}

function showScale({ pixel }) {
  let { unit } = view;
  const [smaller, factor] = { km: ["m", 1000], mi: ["ft", 5280] }[unit] ?? [];
  if (smaller && 140 * pixel < 1) [unit, pixel] = [smaller, pixel * factor];
  const power = 10 ** Math.floor(Math.log10(140 * pixel));
  const round = power * ([5, 2].find((m) => m * power <= 140 * pixel) ?? 1);
  byId("scale").style.width = `${round / pixel}px`;
  byId("scale").textContent = length(round, unit);
}

function showNotice(linkStride) {
  const notes = [], held = plan.points.length / 3, placed = plan.pointCount - plan.unplaced;
  const unplaced = [[plan.unplaced, "point"], [plan.sites.length - drawingOrder.length, "site"]].filter(([n]) => n);
  if (held < placed) notes.push(`Showing a sample of ${figure(held)} of the ${figure(placed)} points; the figures count them all.`);
  if (unplaced.length) notes.push(`Not shown, for lack of coordinates: ${unplaced.map((pair) => counted(...pair)).join(" and ")}.`);
  if (linkStride > 1) notes.push(`Showing 1 link in ${linkStride}; zoom in for more.`);
  if (plan.omitted) notes.push("With this many sites the map leaves out their areas and input fields.");
  if (drawing.ground.coarse && !drawing.overTiles) notes.push("Coasts and borders are rough at this scale.");
  if (plan.simplified) notes.push("The areas are simplified.");
  byId("notice").textContent = notes.join(" ");
}

function choose(feature) {
  const { site = null, point = null } = feature ?? {};
  showCard(site ? siteCard(site) : point !== null ? pointCard(point) : null);
  table.mark(site);
  if (!map) return;
  Object.assign(drawing, { site, point }).draw();
  // The card keeps to the other side of the map from what it describes.
  const at = point !== null ? plan.points.slice(3 * point, 3 * point + 2) : site?.at;
  byId("card").classList.toggle("aside", Boolean(at) && map.latLngToContainerPoint(place(at)).x < map.getSize().x / 2 - 40);
}

function goTo(site) {
  if (map && site.at) {
    const reach = reachOf(site), box = reach ? boxAround([reach], 2) : site.box;
    const zoom = box && site.points ? Math.max(map.getZoom(), Math.min(map.getBoundsZoom(boundsOf(box)) - 1.5, 20)) : map.getZoom();
    if (zoom > map.getZoom() || !map.getBounds().contains(place(site.at))) map.setView(place(site.at), zoom, { animate: false });
  }
  choose({ site });
}

function setUpSwitches() {
  const changed = ["new", "closed"].filter(countOf);
  const offered = { changes: changed.length, areas: plan.sites.some((site) => site.box), roads: plan.roads, points: plan.points.length, links: plan.points.length };
  for (const [name, offer] of Object.entries(offered)) switches[name].parentNode.hidden = !offer;
  byId("changes-label").append(changed.length === 1 ? `${KIND_NAMES[changed[0]]} sites only` : "Changes only");
  if (plan.routes) byId("links-label").textContent = "Routes";
  switches.links.checked = plan.showLinks;
  byId("switches").onsubmit = (event) => event.preventDefault();
  byId("switches").onchange = ({ target }) => {
    if (byId("base").contains(target)) return baseMap.update();
    table.show({ changesOnly: switches.changes.checked });
    return drawing.draw();
  };
}

function addHomeButton() {
  const button = element("a", { href: "#", role: "button", title: "Show the whole plan", ariaLabel: "Show the whole plan" }, "⌂");
  L.DomEvent.disableClickPropagation(button).on(button, "click", (event) => {
    event.preventDefault();
    showAll();
  });
  Object.assign(L.control({ position: "topleft" }), { onAdd: () => element("div", { className: "leaflet-bar leaflet-control-zoom" }, button) }).addTo(map);
}

function setUpMap() {
  const crs = L.extend({}, L.CRS.Simple, { transformation: new L.Transformation(1, 0, 1, 0) });
  map = L.map("map", { crs, zoomSnap: 0.1, minZoom: view.kind === "planar" ? -2 : 0, maxZoom: 24 });
  map.attributionControl.setPrefix("geokm · Leaflet");
  if (plan.backdrop) map.attributionControl.addAttribution(plan.backdrop.credit);
  if (plan.openStreetMap) map.attributionControl.addAttribution(`roads ${OPENSTREETMAP_CREDIT} (ODbL)`);
  addHomeButton();
  showLegend();
  setUpSwitches();
  showAll();
  baseMap = new BaseMap(map, switches, (overTiles) => Object.assign(drawing, { overTiles }).draw());
  drawing = new Drawing(map, switches, (screen, linkStride) => {
    showScale(screen);
    showNotice(linkStride);
  });
  drawing.draw();
  map.on("click", ({ layerPoint }) => choose(drawing.featureAt(layerPoint)));
  map.on("mouseout", () => byId("pointer").replaceChildren());
  map.on("mousemove", ({ layerPoint }) => {
    const decimals = Math.max(1, Math.min(6, Math.ceil(Math.log10(111e3 / drawing.screen.metres))));
    byId("pointer").textContent = coordinatesText(fromGrid(drawing.screen.gridAt(layerPoint)), decimals);
    byId("map").classList.toggle("over-feature", drawing.featureAt(layerPoint) !== null);
  });
}

showSummary();
if (view) findNearbyTowns(planBox);
const table = new SiteTable(goTo);
byId("card").firstChild.onclick = () => choose(null);
addEventListener("keydown", ({ key }) => key === "Escape" && choose(null));
if (view) {
  setUpMap();
} else {
  document.body.classList.add("no-map");
  byId("unplaced").hidden = false;
  byId("unplaced").append("The points and sites have no coordinates, so there is no map.");
}

let wasWhole = false;
addEventListener("beforeprint", () => { wasWhole = Boolean(map) && currentView() === wholeView; });
setUpPrinting(table, map, (bounds) => (wasWhole ? showAll() : map.fitBounds(bounds, { animate: false })));
addEventListener("afterprint", () => wasWhole && showAll());
