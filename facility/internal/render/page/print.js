// Fits the map and its figures on one page, and puts the screen back afterwards.

const MOST_PRINTED_ROWS = 45; // beside a map

// With `refit`, the map is framed again for its new size.
function setUpPrinting(table, map, refit) {
  let saved = null;
  const resize = (retina) => {
    L.Browser.retina = retina; // Leaflet then draws at twice the resolution
    map?.invalidateSize({ animate: false, pan: false });
  };

  addEventListener("beforeprint", () => {
    if (saved) return;
    saved = { retina: L.Browser.retina, limit: table.limit, open: byId("warnings").open, centre: map?.getCenter(), zoom: map?.getZoom() };
    const bounds = map?.getBounds();
    document.body.classList.add("printing");
    byId("warnings").open = true;
    table.show({ printing: true, limit: map ? MOST_PRINTED_ROWS : 1000 });
    if (!map) return;
    fitPanel(table);
    resize(true);
    refit(bounds);
  });

  addEventListener("afterprint", () => {
    if (!saved) return;
    document.body.classList.remove("printing");
    byId("warnings").open = saved.open;
    table.show({ printing: false, limit: saved.limit });
    resize(saved.retina);
    map?.setView(saved.centre, saved.zoom, { animate: false });
    saved = null;
  });
}

// Drops rows of the table until the panel fits, and folds the warnings rather than list very few.
function fitPanel(table) {
  const panel = document.querySelector("aside");
  const shorten = (fewest) => {
    while (panel.scrollHeight > panel.clientHeight && table.limit > fewest) table.show({ limit: Math.min(table.limit, table.rows.size) - 1 });
  };
  shorten(10);
  if (panel.scrollHeight > panel.clientHeight) {
    byId("warnings").open = false;
    table.show({ limit: MOST_PRINTED_ROWS });
  }
  shorten(0);
}

