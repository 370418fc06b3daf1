// Names of sites and towns, placed where they cover neither each other nor a marker.

const MOST_NAMED_SITES = 30; // in view
const LONGEST_LABEL = 28; // characters
const PIXELS_A_TOWN = 50000; // of the window: about 16 towns on a laptop
const TOWN_SPACING = 75; // pixels

const towns = (plan.backdrop?.towns ?? []).filter(([, , lat]) => lat * view.pole >= 0)
  .map(([name, lon, lat]) => ({ name, at: toGrid(lon / plan.backdrop.perDegree, lat / plan.backdrop.perDegree) }));

class Labels {
  // `taken` lists the boxes to keep clear, on the canvas.
  constructor(screen, taken) {
    Object.assign(this, { screen, taken, pen: screen.pen, written: [] });
  }

  style(font, colour) {
    Object.assign(this.pen, { font: `${font} system-ui, sans-serif`, fillStyle: colour, strokeStyle: "#ffffffd9", lineWidth: 3, globalAlpha: 1, textBaseline: "middle" });
  }

  isFree(box) {
    return this.screen.window.contains(L.bounds([box[0], box[1]], [box[2], box[3]])) &&
      !this.taken.some((other) => box[0] < other[2] && box[2] > other[0] && box[1] < other[3] && box[3] > other[1]);
  }

  // Returns whether there was room.
  write(text, x, y, alignment) {
    const { width } = this.pen.measureText(text), left = x - width * { left: 0, center: 0.5, right: 1 }[alignment];
    const box = [left - 1, y - 6.5, left + width + 1, y + 6.5];
    if (!this.isFree(box)) return false;
    this.pen.textAlign = alignment;
    this.pen.strokeText(text, x, y);
    this.pen.fillText(text, x, y);
    this.taken.push(box);
    this.written.push(text);
    return true;
  }

  beside(text, x, y, gap) {
    const spots = [[gap, 0, "left"], [-gap, 0, "right"], [0, -gap - 6, "center"], [0, gap + 6, "center"],
      [gap - 2, -gap, "left"], [gap - 2, gap, "left"], [2 - gap, -gap, "right"], [2 - gap, gap, "right"]];
    return spots.some(([dx, dy, alignment]) => this.write(text, x + dx, y + dy, alignment));
  }

  // Only changes are named among many sites. A site that its marker numbers needs no label unless it has a name.
  sites(markers) {
    const inView = markers.filter(({ x, y }) => this.screen.window.contains([x, y]));
    const named = [inView, inView.filter(({ site }) => !site.muted), inView.filter(({ site }) => site.changed)].find((list) => list.length <= MOST_NAMED_SITES);
    for (const { site, x, y, r, numbered } of (named ?? []).sort((a, b) => b.site.changed - a.site.changed || b.site.demand - a.site.demand)) {
      if (!site.name && (numbered || !site.changed)) continue;
      const letters = [...site.title];
      this.style(site.muted ? "11px" : "600 11.5px", site.id ? COLOURS.ink : COLOURS.closed);
      this.beside(letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : site.title, x, y, r + 4);
    }
  }

  // Most labels go to the towns among the plan's points, however large those beyond them.
  towns(planBox) {
    const { screen } = this, size = screen.window.getSize(), most = Math.max(5, size.x * size.y / PIXELS_A_TOWN), placed = [];
    const inView = towns.flatMap(({ name, at }) => copiesOf(screen, [...at, ...at]).map((shift) => {
      const among = at[0] + shift >= planBox[0] && at[0] + shift <= planBox[2] && at[1] >= planBox[1] && at[1] <= planBox[3];
      return { name, among, x: screen.x(at[0] + shift), y: screen.y(at[1]) };
    }));
    this.style("italic 11.5px", "#465160");
    for (const [list, limit] of [[inView.filter((town) => town.among), 0.7 * most], [inView, most]]) {
      for (const { name, x, y } of list) {
        if (placed.length >= limit) break;
        if (!screen.window.contains([x, y]) || placed.some((other) => Math.hypot(other[0] - x, other[1] - y) < TOWN_SPACING)) continue;
        const visible = this.isFree([x - 2, y - 2, x + 2, y + 2]);
        if (!this.beside(name, x, y, 6) && !this.beside(name, x, y, 18)) continue;
        placed.push([x, y]);
        if (!visible) continue;
        this.pen.beginPath();
        this.pen.arc(x, y, 2, 0, 2 * Math.PI);
        this.pen.stroke();
        this.pen.fill();
      }
    }
  }
}

