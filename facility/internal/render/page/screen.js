// One drawing's view of the grid: where things are on the canvas, and paths through them.

class Screen {
  constructor(map, renderer) {
    const zoom = 2 ** map.getZoom(), corner = map.getPixelOrigin();
    this.pen = renderer._ctx;
    this.frame = renderer._bounds; // the canvas, which is larger than the window
    this.window = L.bounds(map.containerPointToLayerPoint([0, 0]), map.containerPointToLayerPoint(map.getSize()));
    this.scale = view.step * zoom;
    this.left = view.origin[0] * zoom - corner.x;
    this.top = view.origin[1] * zoom - corner.y;
    const stretch = view.kind === "mercator" ? Math.cosh(Math.PI * (1 - map.getCenter().lat / 128)) : 1;
    this.pixel = view.pixel / stretch / zoom; // in the view's unit
    this.metres = this.pixel * 40075016.686 / 256 / view.pixel;
  }

  x(gridX) { return gridX * this.scale + this.left; }
  y(gridY) { return gridY * this.scale + this.top; }
  gridAt({ x, y }) { return [(x - this.left) / this.scale, (y - this.top) / this.scale]; }

  // A bit for each side of the canvas that a place is beyond.
  beyond(x, y) {
    const { min, max } = this.frame;
    return (x < min.x) | (x > max.x) << 1 | (y < min.y) << 2 | (y > max.y) << 3;
  }

  holds([x, y]) { return !this.beyond(this.x(x), this.y(y)); }
  meets(box, shift = 0) { return !(this.beyond(this.x(box[0] + shift), this.y(box[1])) & this.beyond(this.x(box[2] + shift), this.y(box[3]))); }

  // Adds a line to a path, without the steps under half a pixel or far off the canvas.
  // A ring is closed, but for an outline not along the cut at the antimeridian.
  trace(path, coords, { shift = 0, ring = false, outline = false } = {}) {
    const end = ring ? coords.length : coords.length - 2;
    let lastX = this.x(coords[0] + shift), lastY = this.y(coords[1]), lastSides = this.beyond(lastX, lastY);
    path.moveTo(lastX, lastY);
    for (let i = 2; i <= end; i += 2) {
      const k = i % coords.length, next = (i + 2) % coords.length;
      const x = this.x(coords[k] + shift), y = this.y(coords[k + 1]), sides = this.beyond(x, y);
      const unseen = sides & lastSides && sides & lastSides & this.beyond(this.x(coords[next] + shift), this.y(coords[next + 1]));
      if (outline && coords[k] === view.seam && coords[i - 2] === view.seam) path.moveTo(x, y);
      else if (i === end || (!unseen && Math.abs(x - lastX) + Math.abs(y - lastY) > 0.5)) path.lineTo(x, y);
      else continue;
      lastX = x;
      lastY = y;
      lastSides = sides;
    }
    return path;
  }

  pathOf(rings, outline = false) {
    return rings.reduce((path, ring) => this.trace(path, ring, { ring: true, outline }), new Path2D());
  }

  whole() {
    const path = new Path2D(), { min, max } = this.frame;
    path.rect(min.x, min.y, max.x - min.x, max.y - min.y);
    return path;
  }

  fill(path, fillStyle, globalAlpha = 1) { Object.assign(this.pen, { fillStyle, globalAlpha }).fill(path, "evenodd"); }
  stroke(path, strokeStyle, lineWidth, globalAlpha = 1) { Object.assign(this.pen, { strokeStyle, lineWidth, globalAlpha }).stroke(path); }
}

