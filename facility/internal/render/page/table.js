// The table of sites. New and closed ones stay at the top, however it is sorted.

const ROWS_AT_A_TIME = 200;
const MOST_UNSCROLLED = 40; // rows

// With no opening costs the total is not money, so a share of it says more than an amount.
function tableColumns() {
  const has = (key) => plan.sites.some((site) => site[key] !== undefined);
  const loadDiffers = plan.sites.some((site) => site.load !== undefined && site.load !== site.demand);
  return [
    ["index", "Site", "Site id", true],
    ["before", "Demand\nbefore", "Demand served in the first plan", has("before")],
    ["demand", has("before") ? "Demand\nafter" : "Demand", "Demand served", true],
    ["load", "Load", "Load served", loadDiffers],
    ["used", "Used", "Load as a share of capacity", has("used")],
    ["mean", `Mean\n${plan.unit}`.trim(), plan.trip.Mean, true],
    ["largest", `Max\n${plan.unit}`.trim(), plan.trip.Largest, true],
    ["cost", "Cost", "Opening and service cost", plan.opening > 0 && !plan.compared],
    [plan.opening ? "closingCost" : "closingShare", plan.opening ? "Closing\ncost" : "Cost if\nclosed", `The rise in the total if this site alone closed${plan.estimates ? " (an estimate)" : ""}`, has(plan.opening ? "closingCost" : "closingShare")],
  ].filter((column) => column[3]);
}

function rise(share) {
  if (share >= 10) return ">999%";
  return share > 0 && share < 1e-4 ? "<0.01%" : `+${(100 * share).toFixed(share < 0.01 ? 2 : 1)}%`;
}

// A column has one number of decimals, so that its digits line up.
function columnFormat(key) {
  if (key === "used") return (share) => (share > 0.99 && share < 1 ? "99%" : `${Math.round(100 * share)}%`);
  if (key === "closingShare") return rise;
  const values = plan.sites.map((site) => site[key] ?? 0), most = values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  if (most >= 1e18 || most < 1e-3) return (x) => figure(x, 3);
  if (most >= 1e8) return new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 }).format;
  const decimals = values.every(Number.isInteger) ? 0 : Math.max(0, 2 - Math.floor(Math.log10(most)));
  return new Intl.NumberFormat("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals }).format;
}

// A closed site serves nothing, so it has only the figures that speak of the past.
const valueOf = (site, key) => (site.kind === "closed" && !["index", "before"].includes(key) ? undefined : site[key]);

class SiteTable {
  constructor(onChoose) {
    Object.assign(this, { onChoose, order: [...plan.sites], limit: ROWS_AT_A_TIME, chosen: null, changesOnly: false, printing: false });
    this.grouped = plan.sites.some((site) => site.changed);
    this.columns = tableColumns().map(([key, label, title]) => {
      const head = element("th", { scope: "col" }, element("button", { type: "button", title, onclick: () => this.sort(key) }, label));
      byId("sites").tHead.rows[0].append(head);
      return { key, head, format: columnFormat(key) };
    });
    byId("more").onclick = () => this.show({ limit: this.limit + ROWS_AT_A_TIME });
    this.sort("index");
  }

  // Figures start with the largest; a second click turns the order round.
  sort(key) {
    this.sign = key === this.key ? -this.sign : key === "index" ? 1 : -1;
    this.key = key;
    for (const column of this.columns) {
      column.head.setAttribute("aria-sort", column.key !== key ? "none" : this.sign > 0 ? "ascending" : "descending");
    }
    const group = (site) => (this.grouped ? Object.keys(KIND_NAMES).indexOf(site.kind) : 0);
    const missing = (site) => valueOf(site, key) === undefined;
    this.order.sort((a, b) => group(a) - group(b) || missing(a) - missing(b) || this.sign * (valueOf(a, key) - valueOf(b, key)) || a.index - b.index);
    this.show();
  }

  show(settings) {
    Object.assign(this, settings);
    const listed = this.changesOnly ? this.order.filter((site) => site.changed) : this.order;
    this.rows = new Map(listed.slice(0, this.limit).map((site) => [site, this.row(site)]));
    byId("scroller").classList.toggle("long", this.rows.size > MOST_UNSCROLLED);
    const rows = [];
    let kind = null;
    for (const [site, row] of this.rows) {
      if (this.grouped && site.kind !== kind) {
        kind = site.kind;
        rows.push(element("tr", { className: "group" }, element("td", { colSpan: this.columns.length }, `${KIND_NAMES[kind]} (${figure(countOf(kind))})`)));
      }
      rows.push(row);
    }
    byId("sites").tBodies[0].replaceChildren(...rows);
    byId("more").hidden = this.limit >= listed.length;
    byId("more").textContent = this.printing ? `and ${figure(listed.length - this.limit)} more` : `Show more (${figure(this.limit)} of ${figure(listed.length)} listed)`;
    this.mark(this.chosen);
  }

  row(site) {
    const text = site.id ? `${site.id} ${site.name ?? ""}` : site.title;
    const name = element("button", { type: "button", title: site.title }, swatch(site.kind, site.id && site.colour), text);
    if (site.near) name.append(element("small", {}, ` near ${site.near}`));
    const cells = this.columns.slice(1).map(({ key, format }) => {
      const value = valueOf(site, key);
      return element("td", { className: key === "used" && value >= 1 ? "full" : "" }, value === undefined ? "–" : format(value));
    });
    return element("tr", { onclick: () => this.onChoose(site) }, element("td", {}, name), ...cells);
  }

  mark(site) {
    this.rows.get(this.chosen)?.classList.remove("chosen");
    this.rows.get(site)?.classList.add("chosen");
    this.chosen = site;
  }
}

