// The plan's areas, reaches, links and points. `shows` tests a site, which is undefined for an unserved point.

const MOST_LINKS = 10000; // in view; more are thinned
const MOST_ROUND_POINTS = 15000; // in view; more are drawn as squares, which is quicker
const MOST_OUTLINES = 10000; // in view
const MOST_REACHES = 2000; // in view; more are too small to see

function reachOf(site) {
  if (plan.indirect || !site.at || !site.id || !(plan.reach || site.largest)) return null;
  site.reach ??= circleAround(site.at, plan.reach || site.largest);
  return site.reach;
}

// With a limit on straight distance, only the part of an area within reach is served, so only that is filled.
function drawAreas(screen, shows, chosen) {
  const { pen } = screen;
  const shown = plan.sites.filter((site) => site.box && shows(site) && screen.meets(site.box));
  const limited = plan.reach > 0 && !plan.indirect && shown.filter((site) => !site.muted).length <= MOST_REACHES;
  for (const site of shown) {
    if (site.muted && site !== chosen && !limited) continue;
    const area = screen.pathOf(site.rings), reach = limited && reachOf(site);
    const alpha = site === chosen ? 0.4 : site.muted ? 0.13 : plan.muted || limited ? 0.3 : 0.19;
    if (!reach) {
      screen.fill(area, site.colour, alpha);
      continue;
    }
    const circle = screen.pathOf([reach]);
    pen.save();
    pen.clip(area, "evenodd");
    screen.fill(circle, site.colour, alpha);
    if (!site.muted) screen.stroke(circle, site.colour, 1, 0.9);
    pen.restore();
  }
  for (const site of shown.length > MOST_OUTLINES || limited ? [] : shown) {
    if (site.muted && shown.length > 400) continue;
    screen.stroke(screen.pathOf(site.rings, true), COLOURS.soft, 0.7, site.muted ? 0.15 : shown.length > 300 && !plan.muted ? 0.2 : 0.35);
  }
  if (chosen?.box && !limited) screen.stroke(screen.pathOf(chosen.rings, true), COLOURS.ink, 1.4);
}

// A chosen site shows the circle of the limit on distance or else of its farthest point.
// Returns the places where the circle's label may go.
function drawReach(screen, site) {
  const reach = reachOf(site);
  if (!reach) return [];
  screen.pen.setLineDash([6, 4]);
  screen.stroke(screen.pathOf([reach]), COLOURS.ink, 1.4);
  screen.pen.setLineDash([]);
  const text = plan.reach ? `Limit ${length(plan.reach)}` : `Farthest point ${length(site.largest)}`;
  const south = reach.length / 2;
  return [[text, screen.x(reach[0]), screen.y(reach[1]) - 9, "center"], [text, screen.x(reach[south]), screen.y(reach[south + 1]) + 10, "center"]];
}

// Returns the points that pass a test in one list for each colour, grey ones first; unserved ones have none.
function pointsByColour(test) {
  const { points, sites } = plan, lists = new Map([[COLOURS.muted, []]]);
  let count = 0;
  for (let i = 0; i < points.length; i += 3) {
    const site = sites[points[i + 2]];
    if (!test(points[i], points[i + 1], site, i / 3)) continue;
    const colour = site && plan.compared ? [COLOURS.better, COLOURS.muted, COLOURS.worse][changeOf(i / 3) + 1] : site?.colour;
    if (!lists.has(colour)) lists.set(colour, []);
    lists.get(colour).push(i);
    count++;
  }
  return { lists, count };
}

function drawLink(screen, [x, y], [siteX, siteY]) {
  const { pen } = screen;
  // A link across the edge of a world map leaves on one side and comes in on the other.
  const turn = WORLD && WORLD * Math.round((x - siteX) / WORLD);
  pen.beginPath();
  for (const shift of turn ? [0, -turn] : [0]) {
    pen.moveTo(screen.x(x + shift), screen.y(y));
    pen.lineTo(screen.x(siteX + turn + shift), screen.y(siteY));
  }
  pen.stroke();
}

function drawRoutes(screen, shows) {
  for (const site of plan.sites.filter((site) => site.routes && shows(site))) {
    const path = new Path2D();
    for (const { coords, box } of site.routes) if (screen.meets(box)) screen.trace(path, coords);
    screen.stroke(path, site.colour, 1.6, 0.9);
  }
  return 1;
}

// Returns n if it drew only one link in n.
function drawLinks(screen, shows, most = MOST_LINKS) {
  const { points, sites } = plan;
  if (plan.routes) return drawRoutes(screen, shows);
  const { lists, count } = pointsByColour((x, y, site) => site?.at && shows(site) && (screen.holds([x, y]) || screen.holds(site.at)));
  const stride = Math.ceil(count / most) || 1;
  Object.assign(screen.pen, { globalAlpha: 0.35, lineWidth: 0.7 });
  for (const [colour, list] of lists) {
    screen.pen.strokeStyle = colour;
    for (let k = 0; k < list.length; k += stride) drawLink(screen, points.slice(list[k], list[k] + 2), sites[points[list[k] + 2]].at);
  }
  return stride;
}

// Returns the positions in plan.points of those drawn.
function drawPoints(screen, shows) {
  const { pen } = screen, { points } = plan;
  const { lists, count } = pointsByColour((x, y, site, k) => shows(site, k) && !screen.beyond(screen.x(x), screen.y(y)));
  const r = Math.max(0.7, Math.min(3.2, 16 / count ** 0.27));
  const unserved = lists.get(undefined) ?? [], arm = unserved.length > 1000 ? r + 0.3 : Math.max(2.5, r + 0.8);
  // A few unserved points must stand out; thousands must not bury the served ones.
  const drawUnserved = () => {
    Object.assign(pen, { globalAlpha: unserved.length > 1000 ? 0.4 : 0.9, strokeStyle: COLOURS.ink, lineWidth: arm / 2.4 });
    for (const i of unserved) {
      const x = screen.x(points[i]), y = screen.y(points[i + 1]);
      pen.beginPath();
      for (const slope of [arm, -arm]) {
        pen.moveTo(x - arm, y - slope);
        pen.lineTo(x + arm, y + slope);
      }
      pen.stroke();
    }
  };
  if (unserved.length > 1000) drawUnserved();
  for (const [colour, list] of lists) {
    Object.assign(pen, { fillStyle: colour ?? COLOURS.ink, globalAlpha: colour === COLOURS.muted ? 0.35 : 0.85 });
    for (const i of colour ? list : []) {
      const x = screen.x(points[i]), y = screen.y(points[i + 1]);
      if (count > MOST_ROUND_POINTS) {
        pen.fillRect(x - r, y - r, 2 * r, 2 * r);
      } else {
        pen.beginPath();
        pen.arc(x, y, r, 0, 2 * Math.PI);
        pen.fill();
      }
    }
  }
  if (unserved.length <= 1000) drawUnserved();
  return [...lists.values()].flat();
}

// A chosen point is ringed, with a line to its site and a dashed one to its other site.
function drawChosenPoint(screen, k) {
  const { pen } = screen, [x, y, own] = plan.points.slice(3 * k, 3 * k + 3);
  Object.assign(pen, { globalAlpha: 1, strokeStyle: COLOURS.ink, lineWidth: 1.4 });
  for (const index of [...(plan.parts?.[k]?.map((part) => part.Site) ?? [own]), null]) {
    const at = plan.sites[index ?? plan.others?.[k]]?.at;
    pen.setLineDash(index === null ? [3, 4] : []);
    if (at) drawLink(screen, [x, y], at);
  }
  pen.setLineDash([]);
  pen.beginPath();
  pen.arc(screen.x(x), screen.y(y), 6, 0, 2 * Math.PI);
  pen.stroke();
}

