// Draws the whole plan on one canvas: a Leaflet layer for each shape would be far too slow.

const INK = "#1c2430";
const MOST_LINKS = 10000; // in view; more are thinned
const MOST_ROUND_POINTS = 15000; // in view; more are drawn as squares, which is quicker

class Drawing {
  constructor(map, plan, switches, onThinnedLinks) {
    Object.assign(this, { map, plan, switches, onThinnedLinks, chosen: null, markers: [] });
    this.largestFirst = [...plan.sites].sort((a, b) => b.demand - a.demand);
    this.renderer = L.canvas({ padding: 0.25 }).addTo(map);
    this.renderer.on("update", () => this.draw());
  }

  draw() {
    const { _ctx: pen, _bounds: frame } = this.renderer;
    const { origin, step } = this.plan.view;
    const zoom = 2 ** this.map.getZoom();
    const corner = this.map.getPixelOrigin();
    const scale = step * zoom, left = origin[0] * zoom - corner.x, top = origin[1] * zoom - corner.y;
    this.x = (x) => x * scale + left;
    this.y = (y) => y * scale + top;
    this.inView = (x, y) => x >= frame.min.x && x <= frame.max.x && y >= frame.min.y && y <= frame.max.y;
    Object.assign(this, { pen, frame, markers: [] });

    pen.clearRect(frame.min.x, frame.min.y, frame.max.x - frame.min.x, frame.max.y - frame.min.y);
    pen.lineJoin = "round";
    const { areas, links, points, sites } = this.switches;
    if (areas.checked) this.areas();
    this.onThinnedLinks(links.checked ? this.links() : 1);
    if (points.checked) this.points();
    if (sites.checked) this.sites();
  }

  areas() {
    const { pen, frame } = this;
    const shown = this.plan.sites.filter(({ box }) => box && this.x(box[2]) > frame.min.x && this.x(box[0]) < frame.max.x &&
      this.y(box[3]) > frame.min.y && this.y(box[1]) < frame.max.y);
    for (const site of shown) {
      this.trace(site, false);
      pen.globalAlpha = site === this.chosen ? 0.36 : 0.2;
      pen.fillStyle = site.colour;
      pen.fill("evenodd");
    }
    Object.assign(pen, { globalAlpha: shown.length > 300 ? 0.2 : 0.4, strokeStyle: "#5b6675", lineWidth: 0.8 });
    for (const site of shown.length > 10000 ? [] : shown) {
      this.trace(site, true);
      pen.stroke();
    }
    if (this.chosen?.box) {
      Object.assign(pen, { globalAlpha: 1, strokeStyle: INK, lineWidth: 1.6 });
      this.trace(this.chosen, true);
      pen.stroke();
    }
  }

  // An outline leaves out the cut along the antimeridian, and steps under half a pixel.
  trace(site, outline) {
    const { pen } = this, { seam } = this.plan.view;
    pen.beginPath();
    for (const ring of site.rings) {
      let lastX = this.x(ring[0]), lastY = this.y(ring[1]);
      pen.moveTo(lastX, lastY);
      for (let i = 2; i <= ring.length; i += 2) {
        const k = i % ring.length, x = this.x(ring[k]), y = this.y(ring[k + 1]);
        if (outline && ring[k] === seam && ring[i - 2] === seam) pen.moveTo(x, y);
        else if (Math.abs(x - lastX) + Math.abs(y - lastY) > 0.5) pen.lineTo(x, y);
        else continue;
        lastX = x;
        lastY = y;
      }
    }
  }

  // Returns the positions in plan.points that pass a test, in one list for each colour.
  byColour(test) {
    const { points, sites } = this.plan, lists = new Map();
    let count = 0;
    for (let i = 0; i < points.length; i += 3) {
      const site = sites[points[i + 2]];
      if (!test(this.x(points[i]), this.y(points[i + 1]), site)) continue;
      const colour = site?.colour;
      if (!lists.has(colour)) lists.set(colour, []);
      lists.get(colour).push(i);
      count++;
    }
    return { lists, count };
  }

  // Returns n if it drew only one link in n.
  links() {
    const { pen } = this, { points, sites, view } = this.plan;
    const { lists, count } = this.byColour((x, y, site) => site && (this.inView(x, y) || this.inView(this.x(site.at[0]), this.y(site.at[1]))));
    const stride = Math.ceil(count / MOST_LINKS) || 1, world = 256 / view.step;
    const line = (x0, y0, x1, y1) => {
      pen.beginPath();
      pen.moveTo(this.x(x0), this.y(y0));
      pen.lineTo(this.x(x1), this.y(y1));
      pen.stroke();
    };
    Object.assign(pen, { globalAlpha: 0.35, lineWidth: 0.7 });
    for (const [colour, list] of lists) {
      pen.strokeStyle = colour;
      for (let k = 0; k < list.length; k += stride) {
        const i = list[k], [x, y] = sites[points[i + 2]].at;
        // A link across the edge of a world map leaves on one side and comes in on the other.
        const turn = view.kind === "mercator" ? world * Math.round((points[i] - x) / world) : 0;
        line(points[i], points[i + 1], x + turn, y);
        if (turn) line(points[i] - turn, points[i + 1], x, y);
      }
    }
    return stride;
  }

  points() {
    const { pen } = this, { points } = this.plan;
    const { lists, count } = this.byColour(this.inView);
    const r = Math.max(0.7, Math.min(3.2, 16 / count ** 0.26));
    pen.globalAlpha = 0.85;
    for (const [colour, list] of lists) {
      pen.fillStyle = colour ?? INK;
      for (const i of colour ? list : []) {
        const x = this.x(points[i]), y = this.y(points[i + 1]);
        if (count > MOST_ROUND_POINTS) {
          pen.fillRect(x - r, y - r, 2 * r, 2 * r);
        } else {
          pen.beginPath();
          pen.arc(x, y, r, 0, 2 * Math.PI);
          pen.fill();
        }
      }
    }
    Object.assign(pen, { strokeStyle: INK, lineWidth: r / 2 });
    for (const i of lists.get(undefined) ?? []) {
      const x = this.x(points[i]), y = this.y(points[i + 1]), arm = r + 0.8;
      pen.beginPath();
      for (const slope of [arm, -arm]) {
        pen.moveTo(x - arm, y - slope);
        pen.lineTo(x + arm, y + slope);
      }
      pen.stroke();
    }
  }

  // A marker's area follows the demand served; all shrink when many are in view.
  sites() {
    const { pen } = this;
    const shown = this.largestFirst.filter(({ at }) => this.inView(this.x(at[0]), this.y(at[1])));
    const largest = Math.max(1.5, Math.min(16, 45 / shown.length ** 0.35)), most = this.largestFirst[0]?.demand || 1;
    const numbered = shown.length <= 40 && shown.every((site) => site.id < 1000);
    const smallest = !numbered ? 0.45 * largest : this.plan.sites.length < 100 ? 8.5 : 11;
    if (shown.includes(this.chosen)) shown.push(this.chosen);
    Object.assign(pen, { globalAlpha: 1, font: "600 11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    for (const site of shown) {
      const x = this.x(site.at[0]), y = this.y(site.at[1]), r = Math.max(smallest, largest * Math.sqrt(site.demand / most));
      this.markers.push({ site, x, y, r });
      pen.fillStyle = site.colour;
      if (shown.length > MOST_ROUND_POINTS) {
        pen.fillRect(x - 1, y - 1, 2, 2);
        continue;
      }
      pen.beginPath();
      if (site.fixed) pen.rect(x - 0.89 * r, y - 0.89 * r, 1.78 * r, 1.78 * r);
      else pen.arc(x, y, r, 0, 2 * Math.PI);
      Object.assign(pen, { strokeStyle: "#fff", lineWidth: largest / 3 });
      pen.stroke();
      pen.fill();
      Object.assign(pen, { strokeStyle: INK, lineWidth: site === this.chosen ? 3 : Math.max(0.7, largest / 11) });
      pen.stroke();
      if (numbered) {
        pen.fillStyle = isDark(site.colour) ? "#fff" : "#000";
        pen.fillText(site.id, x, y + 0.5);
      }
    }
  }

  // Returns the site whose marker is nearest to a point on the canvas, if any is under it.
  markerAt({ x, y }) {
    let best = null, least = Infinity;
    for (const marker of this.markers) {
      const distance = (marker.x - x) ** 2 + (marker.y - y) ** 2;
      if (distance < (marker.r + 4) ** 2 && distance < least) [best, least] = [marker.site, distance];
    }
    return best;
  }
}

function isDark(colour) {
  const [red, green, blue] = [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));
  return 0.3 * red + 0.59 * green + 0.11 * blue < 125;
}

