// What a click on a site or a point shows.

function card(heading, ...lists) {
  const known = (pairs) => (pairs ?? []).filter(([, value]) => value);
  return [element("h3", {}, heading), ...lists.map((pairs) => element("dl", {}, ...terms(known(pairs))))];
}

const optional = (value, words) => value !== undefined && words(value);
const siteName = (site) => (site.id && site.name ? `Site ${site.id}: ${site.name}` : site.title);

function siteCard(site) {
  const open = site.kind !== "closed";
  const kind = site.kind === "chosen" ? "" : ` (${KIND_NAMES[site.kind].toLowerCase()})`;
  return card(siteName(site) + kind, [
    ["Points", open && figure(site.points)],
    ["Demand before", optional(site.before, figure)],
    ["Demand served", open && figure(site.demand)],
    ["Load", optional(site.load, figure)],
    ["Capacity", optional(site.capacity, figure)],
    ["Utilisation", optional(site.used, percent)],
    [plan.trip.Mean, open && length(site.mean)],
    [plan.trip.Largest, open && length(site.largest)],
    ["Opening cost", open && plan.opening && figure(site.opening)],
    ["Service cost", open && !plan.compared && figure(site.service)],
    [plan.estimates ? "Closing cost, estimated" : "Closing cost", optional(site.closingCost, figure)],
    ["Near", site.near],
    ["Place", site.at && coordinatesText(fromGrid(site.at))],
    ["Input row", site.row && String(site.row)],
  ], site.properties);
}

function pointCard(k) {
  const [x, y, own] = plan.points.slice(3 * k, 3 * k + 3);
  const distance = (list) => list?.[k] >= 0 && length(list[k]);
  const served = (index) => (index >= 0 ? siteName(plan.sites[index]) : "Unserved");
  const noun = plan.trip.Noun[0].toUpperCase() + plan.trip.Noun.slice(1);
  const other = plan.others?.[k] ?? -1;
  const otherLabel = plan.compared ? "Site before" : own < 0 || plan.otherDistances?.[k] < plan.distances?.[k] ? "Nearest site" : "Next nearest site";
  const sites = plan.parts?.[k]?.map(({ Site, Share }) => [percent(Share), served(Site)]) ?? [["Site", served(own)]];
  return card((plan.names?.[k] ?? "Point") + (own < 0 ? " (unserved)" : ""), [
    ["Demand", plan.rows && figure(plan.demands?.[k] ?? 1)],
    ...sites,
    [noun, distance(plan.distances)],
    [otherLabel, (other >= 0 || plan.compared) && served(other)],
    [plan.compared ? `${noun} before` : `${noun} to that`, distance(plan.otherDistances)],
    ["Place", coordinatesText(fromGrid([x, y]))],
    ["Input row", plan.rows && String(plan.rows[k])],
  ]);
}

function showCard(content) {
  byId("card").hidden = !content;
  byId("card").lastChild.replaceChildren(...(content ?? []));
}

