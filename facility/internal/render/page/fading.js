// Areas fill a rectangle, most of which may hold no demand. They fade away from the
// points, so that the eye finds the ground that the plan is about.

const MASK_SIZE = 160; // pixels across
const MASK_MARGIN = 0.3; // of the plan's size, on each side: beyond the areas' padding
const FADED = 0.9; // how much of an area's colour is taken far from any point

class Fading {
  constructor(box) {
    const size = Math.max(box[2] - box[0], box[3] - box[1], 1);
    this.side = size * (1 + 2 * MASK_MARGIN);
    this.corner = [0, 1].map((axis) => (box[axis] + box[axis + 2] - this.side) / 2);
    const distances = this.distancesToPlaces();
    // Areas stay whole over the gaps that even points would leave, so a few points fade nothing.
    const whole = Math.max(0.028, 0.9 / Math.sqrt(plan.points.length / 3 + 1)) * MASK_SIZE * size / this.side;
    const image = new ImageData(MASK_SIZE, MASK_SIZE);
    distances.forEach((distance, i) => { image.data[4 * i + 3] = 255 * FADED * Math.min(1, (distance - whole) / (2 * whole)); });
    this.mask = element("canvas", { width: MASK_SIZE, height: MASK_SIZE });
    this.mask.getContext("2d").putImageData(image, 0, 0);
  }

  // In pixels of the mask, by a sweep down and a sweep up.
  distancesToPlaces() {
    const distances = new Float32Array(MASK_SIZE ** 2).fill(MASK_SIZE);
    const pixel = (value, axis) => Math.floor((value - this.corner[axis]) / this.side * MASK_SIZE);
    for (const list of [plan.points, ...drawingOrder.map((site) => site.at)]) {
      for (let i = 0; i < list.length; i += 3) distances[pixel(list[i], 0) + MASK_SIZE * pixel(list[i + 1], 1)] = 0;
    }
    const behind = [[1, 1], [MASK_SIZE, 1], [MASK_SIZE - 1, Math.SQRT2], [MASK_SIZE + 1, Math.SQRT2]];
    for (let sweep = 0; sweep < 2; sweep++) {
      for (let i = MASK_SIZE + 1; i < distances.length; i++) {
        for (const [offset, step] of behind) distances[i] = Math.min(distances[i], distances[i - offset] + step);
      }
      distances.reverse();
    }
    return distances;
  }

  apply(screen) {
    const { pen } = screen, side = this.side * screen.scale;
    Object.assign(pen, { globalCompositeOperation: "destination-out", globalAlpha: 1 });
    pen.drawImage(this.mask, screen.x(this.corner[0]), screen.y(this.corner[1]), side, side);
    pen.globalCompositeOperation = "source-over";
  }
}

