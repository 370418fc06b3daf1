// What shows where the plan is: land and water, borders, roads and lines of coordinates.

const LAND = "#f8f7f3", WATER = "#cfd9e0", SHORE = "#8d9fad";
const ROAD_WIDTHS = [2, 1.6, 1.2, 0.9, 0.6, 0.4]; // by rank, in pixels
const WORLD = view?.kind === "mercator" ? 256 / view.step : 0; // its width on the grid

// The shifts east at which something shows, on a map that repeats the world.
const copiesOf = (screen, box) => (WORLD ? [-WORLD, 0, WORLD, 2 * WORLD] : [0]).filter((shift) => screen.meets(box, shift));

// 1 from a pixel of `sharp` metres up, falling to 0 at a tenth of that, where a coarse outline would mislead.
const trust = (screen, sharp) => Math.max(0, Math.min(1, 1 + Math.log10(screen.metres / sharp)));

function unpackShapes(list) {
  const { perDegree } = plan.backdrop;
  return list.map((steps) => fromSteps(steps)).filter((line) => line[1] * view.pole >= 0).map((line) => {
    const coords = [];
    for (let i = 0; i < line.length; i += 2) coords.push(...toGrid(line[i] / perDegree, line[i + 1] / perDegree));
    if (WORLD && Math.abs(line[0] - line.at(-2)) > 359 * perDegree) { // Antarctica is closed below the map's edge
      const bottom = toGrid(0, -90)[1];
      coords.push(coords.at(-2), bottom, coords[0], bottom);
    }
    return { coords, box: boxAround([coords], 2) };
  });
}

// Judges by a few of the points.
function mostlyWithin(screen, path) {
  const probes = 25, count = plan.points.length / 3, { a, d, e, f } = screen.pen.getTransform();
  let within = 0;
  for (let n = 0; n < probes; n++) {
    const i = 3 * Math.floor(count * n / probes);
    within += screen.pen.isPointInPath(path, a * screen.x(plan.points[i]) + e, d * screen.y(plan.points[i + 1]) + f, "evenodd");
  }
  return within > probes / 2;
}

const passesThrough = (screen, coords) => coords.some((x, i) => i % 2 === 0 && screen.holds([x, coords[i + 1]]));

class Ground {
  constructor() {
    for (const kind of ["land", "lakes", "borders", "provinces"]) this[kind] = plan.backdrop ? unpackShapes(plan.backdrop[kind]) : [];
    this.roads = ROAD_WIDTHS.map(() => []);
    for (const [rank, ...steps] of plan.roads ?? []) (this.roads[rank] ?? this.roads.at(-1)).push(unpackRoad(steps));
  }

  pathOf(screen, shapes, path = new Path2D()) {
    for (const { coords, box } of shapes) {
      for (const shift of copiesOf(screen, box)) screen.trace(path, coords, { shift });
    }
    return path;
  }

  // Water is painted over the areas, so that they fade there, and land beneath them.
  draw(screen, overTiles) {
    const coast = this.pathOf(screen, this.land), lakes = this.pathOf(screen, this.lakes), sea = screen.whole();
    const coastTrust = trust(screen, 40), lakeTrust = trust(screen, 400);
    sea.addPath(coast);
    if (plan.backdrop) {
      this.veil ??= mostlyWithin(screen, sea) ? 0.35 : 0.9; // a plan for the sea keeps its areas
      screen.fill(sea, WATER, this.veil * (overTiles ? 0.7 * lakeTrust : 0.5 + 0.5 * coastTrust));
    }
    if (overTiles) return;
    screen.pen.globalCompositeOperation = "destination-over";
    if (plan.backdrop) screen.fill(sea, WATER, coastTrust);
    screen.fill(screen.whole(), plan.backdrop ? LAND : "#fbfbfc");
    screen.pen.globalCompositeOperation = "source-over";

    screen.fill(lakes, WATER, 0.9 * lakeTrust);
    screen.stroke(coast, SHORE, 0.8, coastTrust);
    screen.stroke(lakes, SHORE, 0.6, lakeTrust ** 2);
    screen.stroke(this.pathOf(screen, this.provinces), "#9a93a3", 0.6, 0.8 * lakeTrust * (screen.metres < 15000));
    screen.pen.setLineDash(plan.roads ? [7, 3, 2, 3] : []); // unlike a road
    screen.stroke(this.pathOf(screen, this.borders), "#7d7487", screen.metres < 8000 ? 1.2 : 0.6, 0.7 * coastTrust);
    screen.pen.setLineDash([]);
    this.coarse = screen.metres < 60 && [...this.land, ...this.borders].some(({ coords, box }) => screen.meets(box) && passesThrough(screen, coords));
  }

  drawRoads(screen) {
    for (let rank = this.roads.length - 1; rank >= 0; rank--) {
      screen.stroke(this.pathOf(screen, this.roads[rank]), COLOURS.road, ROAD_WIDTHS[rank], rank < 3 ? 0.8 : 0.55);
    }
  }
}

// Round values between two, at least 150 pixels apart, with the decimals that they need.
function ticksBetween(from, to, pixels) {
  const least = Math.abs(to - from) * 150 / pixels, power = 10 ** Math.floor(Math.log10(least));
  const step = view.kind !== "planar" && least > 20 ? 30 * Math.ceil(least / 30) : power * [1, 2, 5, 10].find((m) => m * power >= least);
  const ticks = [];
  for (let k = Math.ceil(Math.min(from, to) / step); k * step <= Math.max(from, to); k++) ticks.push(k * step + 0); // adding 0 turns -0 into 0
  return { ticks, decimals: Math.max(0, -Math.floor(Math.log10(step) + 1e-9)) };
}

// Draws the lines of coordinates, and returns their labels as [text, x, y, alignment].
function drawGraticule(screen) {
  const path = new Path2D(), labels = [], { min, max } = screen.window;
  if (view.kind === "polar") {
    const pole = toGrid(0, view.pole), north = Math.sign(view.pole), span = 90 - Math.abs(fromGrid(screen.gridAt(min))[1]);
    const { ticks, decimals } = ticksBetween(Math.max(0, 90 - 2 * span), 90, 2 * (max.x - min.x));
    for (const lat of ticks.filter((lat) => lat < 90)) {
      const [x, y] = toGrid(0, north * lat);
      screen.trace(path, circleAround(pole, (90 - lat) / 360 * 256 * view.pixel), { ring: true });
      labels.push([latitudeText(north * lat, decimals), screen.x(x) + 3, screen.y(y) - 7, "left"]);
    }
    for (let lon = 0; lon < 360; lon += 30) screen.trace(path, [...pole, ...toGrid(lon, 0)]);
  } else {
    const [west, north] = fromGrid(screen.gridAt(min)), [east, south] = fromGrid(screen.gridAt(max)), planar = view.kind === "planar";
    const across = ticksBetween(west, east, max.x - min.x), up = ticksBetween(south, north, max.y - min.y);
    for (const tick of across.ticks) {
      const x = screen.x(toGrid(tick, north)[0]);
      path.moveTo(x, screen.frame.min.y);
      path.lineTo(x, screen.frame.max.y);
      labels.push([planar ? figure(tick, 9) : longitudeText(tick, across.decimals), x + 3, min.y + 10, "left"]);
    }
    for (const tick of up.ticks.filter((tick) => planar || Math.abs(tick) < 85)) {
      const y = screen.y(toGrid(west, tick)[1]);
      path.moveTo(screen.frame.min.x, y);
      path.lineTo(screen.frame.max.x, y);
      if (y > min.y + 28) labels.push([planar ? figure(tick, 9) : latitudeText(tick, up.decimals), max.x - 4, y - 7, "right"]);
    }
  }
  screen.stroke(path, COLOURS.soft, 0.5, 0.2);
  return labels;
}

