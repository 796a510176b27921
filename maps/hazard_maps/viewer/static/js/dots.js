// Many points on canvas tiles: no object and no element for each, so that any list pans smoothly.

import { map } from "./config.js";

const TILE = 256;
const REACH = 11; // how near a click must be, in pixels
const MARGIN = 10; // more than the largest dot's radius
const CELL = 2;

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

  createTile(tile) {
    const canvas = document.createElement("canvas");
    canvas.width = canvas.height = Math.round(TILE * devicePixelRatio);
    const context = canvas.getContext("2d");
    const density = canvas.width / TILE;
    const radius = Math.min(this.radius + Math.max(tile.z - 6, 0) / 2, 7);
    for (const { x, y, look } of this.visibleIn(tile)) {
      const stamp = sprite(look, radius, density);
      const corner = (centre) => Math.round(centre * density - stamp.width / 2);
      context.drawImage(stamp, corner(x), corner(y));
    }
    return canvas;
  },

  /** In the tile's pixels, from the bottom up. Of dots that all but coincide, only the top one. */
  visibleIn({ x: column, y: row, z }) {
    const scale = 2 ** z;
    const byCell = new Map();
    for (const { x: worldX, y: worldY, look } of this.dots) {
      const x = worldX * scale - column * TILE;
      const y = worldY * scale - row * TILE;
      if (x > -MARGIN && x < TILE + MARGIN && y > -MARGIN && y < TILE + MARGIN) {
        byCell.set(Math.floor(x / CELL) * TILE + Math.floor(y / CELL), { x, y, look });
      }
    }
    return [...byCell.values()].sort((a, b) => a.look.rank - b.look.rank);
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

function sprite({ colour, cross }, radius, density) {
  const key = `${colour} ${cross} ${radius} ${density}`;
  if (!sprites.has(key)) sprites.set(key, paint(colour, cross, radius, density));
  return sprites.get(key);
}

function paint(colour, cross, r, density) {
  const canvas = document.createElement("canvas");
  canvas.width = canvas.height = 2 * Math.ceil((r + 2) * density);
  const pen = canvas.getContext("2d");
  pen.setTransform(density, 0, 0, density, canvas.width / 2, canvas.width / 2);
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
