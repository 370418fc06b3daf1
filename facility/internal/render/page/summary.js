// Fills the side panel's figures and the map's legend.

function showCounts() {
  const kinds = ["new", "fixed", "existing"].filter(countOf).map((kind) => `${figure(countOf(kind))} ${KIND_NAMES[kind].toLowerCase()}`);
  const open = plan.sites.length - countOf("closed"), mixed = kinds.length && ![countOf("fixed"), countOf("existing")].includes(open);
  const counts = [counted(open, "site") + (mixed ? ` (${kinds.join(", ")})` : "")];
  if (countOf("closed")) counts.push(`${figure(countOf("closed"))} closed`);
  counts.push(counted(plan.pointCount, "point"));
  if (plan.unserved) counts.push(`${figure(plan.unserved)} unserved`);
  byId("counts").append(counts.join(" · "));
}

function showSummary() {
  const lines = (facts) => terms((facts ?? []).map(({ Label, Value }) => [Label, Value]));
  showCounts();
  byId("headline-label").append(plan.headline.Label);
  byId("headline").textContent = plan.headline.Value;
  byId("proof").textContent = plan.proof;
  byId("model").textContent = plan.model;
  byId("findings").append(...lines(plan.findings));
  byId("details").hidden = !plan.facts;
  byId("facts").append(...lines(plan.facts));

  const warnings = plan.warnings ?? [];
  byId("warnings").hidden = !warnings.length;
  byId("warnings").firstChild.append(counted(warnings.length, "warning"));
  byId("warnings").lastChild.append(...warnings.map((text) => element("li", {}, text)));

  byId("costs").hidden = !plan.opening;
  for (const [part, label] of plan.opening ? [["opening", "Opening"], ["service", "Service"]] : []) {
    const share = plan[part] / (plan.opening + plan.service);
    byId("split").querySelector(`.${part}`).style.width = `${100 * share}%`;
    byId("parts").append(element("span", {}, swatch(part), `${label} ${figure(plan[part], 5)} (${percent(share)})`));
  }

  // Shares are rounded down, as the headline is.
  byId("reach").hidden = !plan.bands;
  for (const { Within, Share } of plan.bands ?? []) {
    const bar = element("div", { className: "bar" }, element("span", { style: `width: ${100 * Share}%` }));
    byId("bands").append(element("span", {}, length(Within)), bar, element("span", {}, percent(Share, Math.floor)));
  }
}

function showLegend() {
  const entries = [];
  for (const [kind, name] of Object.entries(KIND_NAMES)) {
    const site = plan.sites.find((site) => site.kind === kind && site.at);
    const colour = kind === "closed" ? null : site?.muted || plan.compared ? site?.colour : "#34465e";
    if (site) entries.push([kind, colour, kind === "chosen" ? "Site, sized by its demand" : `${name} site`]);
  }
  if (plan.compared) {
    entries.push(["point", COLOURS.better, "Point that is better off"], ["point", COLOURS.worse, "Point that is worse off"], ["point", COLOURS.muted, "Point with no change"]);
  } else if (plan.points.length) {
    entries.push(["point", "#34465e", "Point, in its site's colour"]);
  }
  if (plan.unserved) entries.push(["unserved", null, "Unserved point"]);
  if (plan.reach && !plan.indirect) entries.push(["reach", "#0072b233", `Within ${length(plan.reach)} of a site`]);
  if (plan.roads) entries.push(["road", COLOURS.road, "Road"]);
  byId("legend").append(...entries.map(([kind, colour, text]) => element("li", {}, swatch(kind, colour), text)));
}

