// Many points on canvas tiles: no object and no element for each, so that any list pans smoothly.

import { map } from "./config.js";

const TILE = 256;
const REACH = 11; // how near a click must be, in pixels
const SPRITE = 20;

/** `points` are `{lat, lon}`. `look(point)` gives `{colour, rank, cross}`; high ranks lie on top. */
export const Dots = L.GridLayer.extend({
  options: { pane: "dots", updateWhenZooming: false },

  initialize(points, look) {
    this.radius = points.length > 2000 ? 3 : points.length > 200 ? 4 : 6;
    this.dots = points.map((point) => {
      const { x, y } = map.project([point.lat, point.lon], 0);
      return { x, y, point };
    });
    this.setLook(look);
  },

  setLook(look) {
    for (const dot of this.dots) dot.look = look(dot.point);
    this.dots.sort((a, b) => a.look.rank - b.look.rank);
    return this.redraw();
  },

  // Leaflet's own asks for tiles at a fractional zoom when the map is between levels.
  redraw() {
    return this._map ? this.remove().addTo(map) : this;
  },

  createTile({ x, y, z }) {
    const canvas = document.createElement("canvas");
    canvas.width = canvas.height = Math.round(TILE * devicePixelRatio);
    const context = canvas.getContext("2d");
    context.scale(canvas.width / TILE, canvas.width / TILE);
    const [scale, half] = [2 ** z, SPRITE / 2];
    const radius = Math.min(this.radius + Math.max(z - 6, 0) / 2, 7);
    for (const dot of this.dots) {
      const [left, top] = [dot.x * scale - x * TILE - half, dot.y * scale - y * TILE - half];
      if (left > -SPRITE && left < TILE && top > -SPRITE && top < TILE) {
        context.drawImage(sprite(dot.look, radius), left, top, SPRITE, SPRITE);
      }
    }
    return canvas;
  },

  /** The point under the pointer, if there is one; of several at one spot, the one on top. */
  at(latlng) {
    const { x, y } = map.project(latlng, 0);
    let [nearest, least] = [null, (REACH / 2 ** map.getZoom()) ** 2];
    for (const dot of this.dots) {
      const squared = (dot.x - x) ** 2 + (dot.y - y) ** 2;
      if (squared <= least) [nearest, least] = [dot.point, squared];
    }
    return nearest;
  },
});

const sprites = new Map();

function sprite({ colour, cross }, radius) {
  const key = `${colour} ${cross} ${radius}`;
  if (!sprites.has(key)) sprites.set(key, paint(colour, cross, radius));
  return sprites.get(key);
}

function paint(colour, cross, r) {
  const canvas = document.createElement("canvas");
  canvas.width = canvas.height = SPRITE * 2;
  const pen = canvas.getContext("2d");
  pen.setTransform(2, 0, 0, 2, SPRITE, SPRITE);
  const stroke = (path, strokeStyle, lineWidth) =>
    Object.assign(pen, { strokeStyle, lineWidth, lineCap: "round" }).stroke(path);
  if (cross) {
    const arm = r * 0.75;
    const path = new Path2D(`M${-arm},${-arm}L${arm},${arm}M${arm},${-arm}L${-arm},${arm}`);
    stroke(path, "#fff", 4);
    stroke(path, colour, 2);
  } else {
    const path = new Path2D();
    path.arc(0, 0, r, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: colour }).fill(path);
    stroke(path, "#1b2733b0", r > 3.5 ? 1 : 0.6);
  }
  return canvas;
}
