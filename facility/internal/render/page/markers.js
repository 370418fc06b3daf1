// The sites' markers: a circle for a chosen or new site, a square for a fixed or existing one, and a cross for a closed one.

const MOST_NUMBERED = 40; // markers in view

// Muted sites lie lowest and changes on top; among equals, small markers lie on large ones.
const drawingOrder = plan.sites.filter((site) => site.at).sort((a, b) => b.muted - a.muted || a.changed - b.changed || b.demand - a.demand);

// A marker's area follows the demand served; all shrink when many are in view. Returns what it drew.
function drawSites(screen, shows, chosen) {
  const shown = drawingOrder.filter((site) => shows(site) && screen.holds(site.at));
  const bold = shown.filter((site) => !site.muted);
  const most = drawingOrder.reduce((a, site) => (site.muted ? a : Math.max(a, site.demand)), 0) || 1;
  const largest = Math.max(1.5, Math.min(plan.muted ? 11 : 15, 45 / bold.length ** 0.35));
  const lastId = bold.reduce((a, site) => Math.max(a, site.id), 0);
  const numbered = bold.length <= MOST_NUMBERED && lastId < 1000;
  const smallest = !numbered ? 0.55 * largest : lastId < 10 ? 8.5 : lastId < 100 ? 9.5 : 12;
  const mutedSize = Math.max(1.3, Math.min(5.5, 22 / (shown.length - bold.length) ** 0.36));
  shown.sort((a, b) => (a === chosen) - (b === chosen));
  Object.assign(screen.pen, { globalAlpha: 1, font: "600 11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  return shown.map((site) => {
    let r = Math.max(smallest, largest * Math.sqrt(site.demand / most));
    if (site.muted || !site.id) r = site.muted ? mutedSize : Math.min(7, largest);
    const marker = { site, x: screen.x(site.at[0]), y: screen.y(site.at[1]), r, numbered: numbered && site.id && !site.muted };
    if (site !== chosen && (site.muted ? r < 2 : bold.length > MOST_ROUND_POINTS)) {
      Object.assign(screen.pen, { fillStyle: site.colour }).fillRect(marker.x - 1, marker.y - 1, 2, 2);
    } else {
      drawMarker(screen.pen, marker, site === chosen);
    }
    return marker;
  });
}

function drawMarker(pen, { site, x, y, r, numbered }, chosen) {
  const closed = !site.id, half = 0.89 * r; // of a square with the circle's area
  pen.beginPath();
  if (site.kind === "chosen" || site.kind === "new") pen.arc(x, y, r, 0, 2 * Math.PI);
  else pen.rect(x - half, y - half, 2 * half, 2 * half);
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: Math.min(4.5, 0.5 * r), fillStyle: closed ? "#fff" : site.muted ? "#66717f" : site.colour });
  pen.stroke();
  pen.fill();
  for (const slope of closed ? [half, -half] : []) {
    pen.moveTo(x - half, y - slope);
    pen.lineTo(x + half, y + slope);
  }
  Object.assign(pen, { strokeStyle: closed ? COLOURS.closed : COLOURS.ink, lineWidth: chosen ? 2.6 : Math.max(0.6, Math.min(closed ? 1.8 : 1.3, r / 4)) });
  if (!site.muted || chosen) pen.stroke();
  if (numbered) {
    pen.fillStyle = isDark(site.colour) ? "#fff" : "#000";
    pen.fillText(site.id, x, y + 0.5);
  }
}

function isDark(colour) {
  const [red, green, blue] = [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));
  return 0.3 * red + 0.59 * green + 0.11 * blue < 125;
}

