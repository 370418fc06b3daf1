// Fills the side panel and the pop-ups. Text from the data only ever becomes text nodes.

const ROWS_AT_A_TIME = 200;
const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function figure(x, digits = 4) {
  if (x >= 1e12 || (x > 0 && x < 1e-4)) return x.toExponential(digits - 1);
  return x.toLocaleString("en", x >= 10 ** (digits - 1) ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

// A share never rounds to all or nothing.
function percent(share) {
  if (share > 0.999 && share < 1 - 1e-12) return ">99.9%";
  return share > 0 && share < 0.001 ? "<0.1%" : `${(100 * share).toFixed(1).replace(/\.0$/, "")}%`;
}

const counted = (n, noun) => `${figure(n)} ${noun}${n === 1 ? "" : "s"}`;
const length = (x, unit) => `${figure(x, 3)} ${unit}`.trim();
const terms = (pairs) => pairs.flatMap(([label, value]) => [element("dt", {}, label), element("dd", {}, value)]);

// The gap is rounded up, so that the claim stays true.
function proof({ gap, lowerBound }) {
  if (gap === null) return "No lower bound was computed for this plan.";
  const step = 10 ** Math.max(-4, Math.floor(Math.log10(100 * gap)) - 1);
  const within = Math.max(1, Math.ceil(100 * gap / step - 1e-9)) * step;
  const claim = gap <= 0 ? "Proven the best possible" : `Proven within ${figure(within, 2)}% of the best possible`;
  return lowerBound === null ? `${claim}.` : `${claim} (lower bound ${figure(lowerBound, 6)}).`;
}

function showSummary(plan) {
  const counts = [counted(plan.sites.length, "site"), counted(plan.pointCount, "point")];
  const fixed = plan.sites.filter((site) => site.fixed).length;
  if (fixed) counts[0] += ` (${figure(fixed)} fixed ■)`;
  if (plan.unserved) counts.push(`${figure(plan.unserved)} unserved ×`);
  byId("counts").append(counts.join(" · "));
  byId("warnings").append(...(plan.warnings ?? []).map((text) => element("li", {}, text)));

  const total = plan.opening + plan.service;
  byId("total").append(figure(total, 6));
  byId("proof").append(proof(plan));
  for (const [part, label] of [["opening", "Opening"], ["service", "Service"]]) {
    const share = total ? plan[part] / total : 0;
    byId("split").querySelector(`.${part}`).style.width = `${100 * share}%`;
    byId("parts").append(element("span", {}, element("i", { className: part }), `${label} ${figure(plan[part], 6)} (${percent(share)})`));
  }

  byId("reach").hidden = !plan.bands;
  for (const { Within, Share } of plan.bands ?? []) {
    const bar = element("div", { className: "bar" }, element("span", { style: `width: ${100 * Share}%` }));
    byId("bands").append(element("span", {}, length(Within, plan.unit)), bar, element("span", {}, percent(Share)));
  }
  byId("details").hidden = !plan.facts;
  byId("facts").append(...terms((plan.facts ?? []).map(({ Label, Value }) => [Label, Value])));
}

function siteCard(site, unit) {
  const figures = [
    ["Points", figure(site.points)],
    ["Demand served", figure(site.demand)],
    ["Mean distance", length(site.mean, unit)],
    ["Largest distance", length(site.largest, unit)],
    ["Opening cost", figure(site.opening)],
    ["Service cost", figure(site.service)],
  ];
  if (site.row) figures.push(["Input row", String(site.row)]);
  const heading = `Site ${site.id}${site.name ? `: ${site.name}` : ""}${site.fixed ? " (fixed)" : ""}`;
  const lists = [figures, site.properties].filter(Boolean).map((pairs) => element("dl", {}, ...terms(pairs)));
  return element("div", {}, element("h3", {}, heading), ...lists);
}

class SiteTable {
  constructor(plan, onChoose) {
    Object.assign(this, { onChoose, order: [...plan.sites], limit: ROWS_AT_A_TIME, chosen: null });
    this.columns = [
      ["id", "Site", "Site id"],
      ["demand", "Demand", "Demand served"],
      ["mean", `Mean ${plan.unit}`, "Mean distance"],
      ["largest", `Max ${plan.unit}`, "Largest distance"],
      ["cost", "Cost", "Opening and service cost"],
    ].map(([key, label, title]) => {
      const head = element("th", { scope: "col" }, element("button", { type: "button", title, onclick: () => this.sort(key) }, label));
      byId("sites").tHead.rows[0].append(head);
      return { key, head };
    });
    byId("more").onclick = () => {
      this.limit += ROWS_AT_A_TIME;
      this.fill();
    };
    this.sort("id");
  }

  // Figures start with the largest; a second click turns the order round.
  sort(key) {
    this.sign = key === this.key ? -this.sign : key === "id" ? 1 : -1;
    this.key = key;
    for (const column of this.columns) {
      column.head.setAttribute("aria-sort", column.key !== key ? "none" : this.sign > 0 ? "ascending" : "descending");
    }
    this.order.sort((a, b) => this.sign * (a[key] - b[key]) || a.id - b.id);
    this.fill();
  }

  fill() {
    // A column has one number of decimals, so that its digits line up.
    const formats = this.columns.slice(1).map(({ key }) => {
      const most = this.order.reduce((a, site) => Math.max(a, site[key]), 0);
      if (most >= 1e12 || most < 1e-3) return (site) => figure(site[key], 3);
      const decimals = this.order.every((site) => Number.isInteger(site[key])) ? 0 : Math.max(0, 2 - Math.floor(Math.log10(most)));
      const { format } = new Intl.NumberFormat("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
      return (site) => format(site[key]);
    });
    this.rows = new Map(this.order.slice(0, this.limit).map((site) => {
      const swatch = element("i", { className: site.fixed ? "fixed" : "" });
      swatch.style.background = site.colour;
      const name = element("button", { type: "button", title: site.name ?? "" }, swatch, `${site.id} ${site.name ?? ""}`);
      const cells = [name, ...formats.map((format) => format(site))].map((cell) => element("td", {}, cell));
      return [site, element("tr", { onclick: () => this.onChoose(site) }, ...cells)];
    }));
    byId("sites").tBodies[0].replaceChildren(...this.rows.values());
    byId("more").hidden = this.limit >= this.order.length;
    byId("more").textContent = `Show more (${figure(this.limit)} of ${figure(this.order.length)} listed)`;
    this.mark(this.chosen);
  }

  mark(site) {
    this.rows.get(this.chosen)?.classList.remove("chosen");
    this.rows.get(site)?.classList.add("chosen");
    this.chosen = site;
  }
}

