// Names of sites and towns, placed where they cover neither each other nor a marker.

const MOST_NAMED_SITES = 30; // in view
const LONGEST_LABEL = 28; // characters
const LARGEST_MARKER = 32; // pixels across
const PIXELS_A_TOWN = 50000; // of the window: about 16 towns on a laptop
const TOWN_SPACING = 75; // pixels
const AMONG_BONUS = 10; // to the rank of a town within the plan's extent: as if it were six times as large
const RANKS_SHOWN = 34; // below the chief town in view: down to about a three-hundredth of its size
const MOST_COUNTRIES = 10; // in view

const unpackPlaces = (list) => (list ?? []).filter(([, , lat]) => lat * view.pole >= 0)
  .map(([name, lon, lat, size]) => ({ name, size, at: toGrid(lon / plan.backdrop.perDegree, lat / plan.backdrop.perDegree) }));
const towns = unpackPlaces(plan.backdrop?.towns), countries = unpackPlaces(plan.backdrop?.countries);

// A site with no name is told by a town of its own: a large one, or else a close one.
function findNearbyTowns(box) {
  const mostSites = 200, farthest = 80e3; // metres
  const unnamed = drawingOrder.filter((site) => !site.name && !site.muted), taken = new Set();
  const scale = Math.max(box[2] - box[0], box[3] - box[1]) / 80;
  for (const site of unnamed.length > mostSites ? [] : unnamed) {
    const metres = 40075017 / 256 * view.step * (WORLD ? Math.cos(fromGrid(site.at)[1] * RADIANS) : 1);
    let best = null, most = -Infinity;
    for (const town of towns) {
      const east = town.at[0] - site.at[0], distance = Math.hypot(east - (WORLD && WORLD * Math.round(east / WORLD)), town.at[1] - site.at[1]);
      const score = town.size - 8 * Math.log2(1 + (distance / scale) ** 2);
      if (score > most && distance < Math.min(6 * scale, farthest / metres) && !taken.has(town)) [best, most] = [town, score];
    }
    taken.add(best);
    site.near = best?.name;
  }
}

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

  // On a map that repeats the world, a place is named in the copy nearest to the plan.
  inView(places, box) {
    const { screen } = this;
    return places.map(({ name, size, at: [gridX, gridY] }) => {
      const east = gridX + (WORLD && WORLD * Math.round(((box[0] + box[2]) / 2 - gridX) / WORLD));
      const among = east >= box[0] && east <= box[2] && gridY >= box[1] && gridY <= box[3];
      return { name, size, among, x: screen.x(east), y: screen.y(gridY) };
    }).filter(({ x, y }) => screen.window.contains([x, y]));
  }

  places(planBox) {
    this.towns(this.inView(towns, planBox));
    this.countries(this.inView(countries, planBox));
  }

  towns(list) {
    const size = this.screen.window.getSize(), most = Math.max(5, size.x * size.y / PIXELS_A_TOWN), placed = [];
    const rank = (town) => town.size + AMONG_BONUS * town.among;
    list.sort((a, b) => rank(b) - rank(a));
    this.style("italic 11.5px", "#465160");
    for (const town of list) {
      const { name, x, y } = town;
      if (placed.length >= most || rank(town) < rank(list[0]) - RANKS_SHOWN) break;
      if (placed.some((other) => Math.hypot(other.x - x, other.y - y) < TOWN_SPACING)) continue;
      // Sites often stand on towns. Such a town is named beside the marker.
      const cover = this.taken.find((box) => x > box[0] && x < box[2] && y > box[1] && y < box[3]);
      if (cover && cover[2] - cover[0] > LARGEST_MARKER) continue;
      if (!this.beside(name, x, y, 6) && !(cover && this.beside(name, x, y, 18))) continue;
      placed.push(town);
      if (cover) continue;
      this.pen.beginPath();
      this.pen.arc(x, y, 2, 0, 2 * Math.PI);
      this.pen.stroke();
      this.pen.fill();
    }
  }

  // Countries are named when a few are in view, and not from far within one.
  countries(list) {
    const widestSpread = 500, pixels = (spread) => spread / plan.backdrop.perDegree * 111e3 / this.screen.metres;
    this.style("600 10.5px", "#7d7487");
    const named = list.length > 4 * MOST_COUNTRIES ? [] : list.sort((a, b) => b.among - a.among).slice(0, MOST_COUNTRIES);
    for (const { name, size, x, y } of named) {
      const text = name.toUpperCase();
      if (pixels(size) > widestSpread || this.written.includes(name)) continue;
      // A name goes above or below a country that it would hide; to one side it would lie on another.
      (pixels(size) < 25 ? [14, -14, 26, -26] : [0, 14, -14, 26, -26]).some((down) => this.write(text, x, y + down, "center"));
    }
  }
}

