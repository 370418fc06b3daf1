// The optional base map. Nothing is requested until it is switched on.

const OPENSTREETMAP_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const OPENSTREETMAP_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';

class BaseMap {
  // OpenStreetMap's server wants a Referer, which a file has none of, and answers with a picture that says "blocked".
  constructor(map, switches, onChange) {
    Object.assign(this, { map, switches, onChange, layer: null, served: location.protocol.startsWith("http") });
    byId("base").hidden = view.kind !== "mercator";
    byId("tile-advice").hidden = this.served;
    if (this.served) switches.tiles.value = OPENSTREETMAP_TILES;
  }

  update() {
    const { base, tiles, credit } = this.switches, address = tiles.value.trim();
    const fromOpenStreetMap = /^https?:\/\/([^/]*\.)?(openstreetmap|osm)\.org\//i.test(address);
    this.layer?.remove();
    this.layer = null;
    let fault = "";
    if (base.checked && !/^https?:\/\/.*\{z\}/i.test(address)) fault = "Paste an address with {z}, {x} and {y} first.";
    if (base.checked && fromOpenStreetMap && !this.served) fault = "OpenStreetMap would refuse this page. Run “python3 -m http.server” in its folder and open it from there.";
    byId("tile-fault").textContent = fault;
    if (base.checked && !fault) this.load(address, fromOpenStreetMap ? OPENSTREETMAP_CREDIT : element("p", {}, credit.value).innerHTML);
    this.onChange(false);
  }

  load(address, attribution) {
    const layer = L.tileLayer(address, {
      attribution, referrerPolicy: "origin", minZoom: -2, maxZoom: 24, minNativeZoom: 0, maxNativeZoom: 19, bounds: [[0, -256], [256, 512]],
    });
    layer.getTileUrl = ({ x, y, z }) => address.replace("{z}", z).replace("{x}", (x + 2 ** z) % 2 ** z).replace("{y}", y).replace("{s}", "a");
    // The built-in ground stays until a tile has come to take its place.
    let loaded = false;
    layer.once("tileload", () => {
      loaded = true;
      byId("tile-fault").textContent = "";
      this.onChange(true);
    });
    layer.on("tileerror", () => { byId("tile-fault").textContent = loaded ? "" : "The server sent no tiles. Check the address and its key."; });
    this.layer = layer.addTo(this.map);
  }
}

