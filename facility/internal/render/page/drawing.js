// Draws the whole map on one canvas: a Leaflet layer for each shape would be far too slow.

const MOST_CHOSEN_LINKS = 400; // more would hide the chosen site's points
const planBox = view && boxAround([plan.points, ...plan.sites.map((site) => site.at ?? [])], 3);

class Drawing {
  constructor(map, switches, onDrawn) {
    Object.assign(this, { map, switches, onDrawn, ground: new Ground(), site: null, point: null, overTiles: false });
    if (!plan.bounded && !(plan.reach && !plan.indirect) && plan.sites.some((site) => site.box)) this.fading = new Fading(planBox);
    this.renderer = L.canvas({ padding: 0.25 }).addTo(map);
    this.renderer._redraw = () => this.draw(); // Leaflet's own would clear the canvas
  }

  draw() {
    const screen = new Screen(this.map, this.renderer), { pen, frame } = screen, { ground, site } = this;
    const on = (name) => this.switches[name].checked, changesOnly = on("changes");
    const shows = (other) => !changesOnly || other?.changed;
    const showsPoint = (other, k) => shows(other) || (plan.compared && changeOf(k) !== 0);
    pen.clearRect(frame.min.x, frame.min.y, frame.max.x - frame.min.x, frame.max.y - frame.min.y);
    pen.lineJoin = "round";

    if (on("areas")) drawAreas(screen, shows, site);
    if (on("areas")) this.fading?.apply(screen);
    ground.draw(screen, this.overTiles);
    if (on("roads") && !this.overTiles) ground.drawRoads(screen);
    const coordinates = drawGraticule(screen);
    const linkStride = on("links") ? drawLinks(screen, shows) : 1;
    if (site && !on("links")) drawLinks(screen, (other) => other === site, MOST_CHOSEN_LINKS);
    this.points = on("points") ? drawPoints(screen, showsPoint) : [];
    const reach = site ? drawReach(screen, site) : [];
    if (this.point !== null) drawChosenPoint(screen, this.point);
    this.markers = on("sites") ? drawSites(screen, shows, site) : [];

    const labels = new Labels(screen, this.obstacles());
    labels.style("10px", COLOURS.soft);
    for (const label of coordinates) labels.write(...label);
    labels.style("600 11px", COLOURS.ink);
    reach.some((label) => labels.write(...label));
    if (on("names")) labels.sites(this.markers);
    if (on("names") && !this.overTiles) labels.places(planBox);
    Object.assign(this, { screen, labels: labels.written });
    this.onDrawn(screen, linkStride);
  }

  // The boxes of the controls, and of the markers unless they are everywhere.
  obstacles() {
    const mostMarkers = 150, frame = this.map.getContainer().getBoundingClientRect();
    const controls = [...document.querySelectorAll("#switches, #legend, #scale, .leaflet-control")].map((control) => {
      const { left, top, width, height } = control.getBoundingClientRect();
      const { x, y } = this.map.containerPointToLayerPoint([left - frame.left, top - frame.top]);
      return [x, y, x + width, y + height];
    });
    const markers = [this.markers, this.markers.filter(({ site }) => !site.muted)].find((list) => list.length <= mostMarkers) ?? [];
    return [...controls, ...markers.map(({ x, y, r }) => [x - r, y - r, x + r, y + r])];
  }

  // Returns the site or else the point that is under a place on the canvas.
  featureAt({ x, y }) {
    const nearest = (list, distance) => list.reduce((best, item) => (distance(item) < (best === null ? 0 : distance(best)) ? item : best), null);
    const marker = nearest(this.markers, (m) => Math.hypot(m.x - x, m.y - y) / (m.r + 3) - 1);
    if (marker) return { site: marker.site };
    const { screen } = this, { points } = plan, within = 7; // pixels
    const i = nearest(this.points, (i) => (screen.x(points[i]) - x) ** 2 + (screen.y(points[i + 1]) - y) ** 2 - within ** 2);
    return i === null ? null : { point: i / 3 };
  }
}

