// Draws spectra from the server's points, and reads along them. No value is worked out here.

import { say } from "./config.js";
import { el, fill, svg } from "./dom.js";
import { about, number, subscripted, unit } from "./format.js";

const HEIGHT = 186;
const MARGIN = { left: 34, right: 8, top: 20, bottom: 22 };
const READING_STEP = 0.05;

/**
 * `curves` are `{name, colour, dashes, estimate, periods, sa}`, with `isChosen` on the site's own.
 * `corners` are pairs of a symbol and a period.
 */
export class Chart {
  constructor(container) {
    this.container = container;
    this.period = 1;
    new ResizeObserver(() => container.clientWidth !== this.width && this.#draw()).observe(
      container,
    );
    for (const type of ["pointermove", "pointerdown"]) {
      container.addEventListener(type, ({ clientX }) => this.#point(clientX));
    }
    container.addEventListener("keydown", (event) => this.#step(event));
  }

  show(curves, corners, span) {
    Object.assign(this, { curves, corners, span });
    this.#draw();
  }

  #draw() {
    this.width = this.container.clientWidth;
    if (!this.curves?.length || !this.width) return fill(this.container);
    const { curves, span, width } = this;
    const chosen = curves.find((curve) => curve.isChosen) ?? curves[0];
    const ticks = ticksUpTo(Math.max(...curves.flatMap((curve) => curve.sa)));
    const [right, bottom] = [width - MARGIN.right, HEIGHT - MARGIN.bottom];
    this.x = (period) => MARGIN.left + (period / span) * (right - MARGIN.left);
    this.y = (sa) => bottom - (sa / ticks.at(-1)) * (bottom - MARGIN.top);
    this.stops = stopsAlong(chosen.periods, span);
    this.cursor = svg("g", { class: "cursor" });
    this.readout = el("output", { class: curves.length > 1 ? "readout several" : "readout" });
    const isAlone = curves.length === 1;
    const picture = svg(
      "svg",
      { width, height: HEIGHT, "aria-hidden": "true" },
      this.#axes(ticks, right, bottom),
      isAlone &&
        svg("path", { class: "area", d: `${this.#path(chosen)}V${bottom}H${MARGIN.left}Z` }),
      isAlone && this.corners.map(([name, period]) => this.#corner(name, period, chosen, bottom)),
      [...curves.filter((curve) => curve !== chosen), chosen].map((curve) =>
        svg("path", { ...strokeOf(curve), d: this.#path(curve) }),
      ),
      this.cursor,
    );
    fill(this.container, picture, this.readout);
    this.#read(this.period);
  }

  #axes(ticks, right, bottom) {
    const decimals = ticks[1] < 0.1 || ticks[1] === 0.25 ? 2 : 1;
    const seconds = Array.from({ length: this.span + 1 }, (_, second) => second);
    const text = (x, y, anchor, content) => svg("text", { x, y, "text-anchor": anchor }, content);
    return svg(
      "g",
      { class: "axes" },
      ticks.map((sa) => [
        svg("path", {
          class: sa ? "grid" : "axis",
          d: `M${MARGIN.left},${Math.round(this.y(sa)) + 0.5}H${right}`,
        }),
        text(MARGIN.left - 6, this.y(sa) + 4, "end", number(sa, sa ? decimals : 0)),
      ]),
      seconds.map((period) => svg("path", { class: "axis", d: `M${this.x(period)},${bottom}v4` })),
      seconds
        .filter((period) => this.x(period) < right - 60)
        .map((period) => text(this.x(period), bottom + 16, "middle", String(period))),
      text(right + 3, bottom + 16, "end", `T (${say("s")})  ${this.span}`),
      text(0, 10, "start", "Sa (g)"),
    );
  }

  #corner(name, period, curve, bottom) {
    if (period > this.span) return null;
    const x = this.x(period);
    return svg(
      "g",
      { class: "corner" },
      svg("path", { d: `M${x},${bottom}V${this.y(along(curve, period))}` }),
      svg("text", { x: x + 3, y: bottom - 7 }, name[0], svg("tspan", { dy: 2 }, name.slice(1))),
    );
  }

  #path(curve) {
    const inside = curve.periods.filter((period) => period < this.span);
    const points = [
      ...inside.map((period, at) => [period, curve.sa[at]]),
      [this.span, along(curve, this.span)],
    ];
    return `M${points.map(([period, sa]) => [this.x(period).toFixed(1), this.y(sa).toFixed(1)]).join("L")}`;
  }

  #point(clientX) {
    const x = clientX - this.container.getBoundingClientRect().left;
    if (this.stops) this.#read(((x - this.x(0)) / (this.x(this.span) - this.x(0))) * this.span);
  }

  #step(event) {
    const jump = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[event.key];
    if (!jump || !this.stops) return;
    event.preventDefault();
    const index = this.stops.indexOf(this.period) + jump;
    this.#read(this.stops[Math.min(Math.max(index, 0), this.stops.length - 1)]);
  }

  #read(wanted) {
    const nearer = (a, b) => (Math.abs(b - wanted) < Math.abs(a - wanted) ? b : a);
    const period = this.stops.reduce(nearer);
    this.period = period;
    const x = this.x(period);
    const readings = this.curves.map((curve) => ({ curve, sa: along(curve, period) }));
    fill(
      this.cursor,
      svg("path", { d: `M${x},${MARGIN.top}V${HEIGHT - MARGIN.bottom}` }),
      readings.map(({ curve, sa }) =>
        svg("circle", { cx: x, cy: this.y(sa), r: 3.5, fill: curve.colour }),
      ),
    );
    const line = (key, value) => el("span", {}, el("span", {}, key), el("b", {}, value));
    fill(
      this.readout,
      line("T", [el("data", { value: period }, number(period)), unit("s")]),
      readings.map(({ curve, sa }) =>
        line(readings.length > 1 ? [sample(curve), curve.name] : subscripted("Sa"), [
          about(curve.estimate),
          el("data", { value: sa }, number(sa)),
          unit("g"),
        ]),
      ),
    );
  }
}

const strokeOf = ({ colour, dashes, isChosen }) => ({
  class: "curve",
  stroke: colour,
  "stroke-width": isChosen ? 2.4 : 1.5,
  "stroke-dasharray": !isChosen && dashes,
});

const sample = (curve) =>
  svg("svg", { width: 22, height: 8 }, svg("path", { ...strokeOf(curve), d: "M0,4H22" }));

function ticksUpTo(highest) {
  const step = [0.01, 0.02, 0.05, 0.1, 0.2, 0.25, 0.5, 1].find((size) => highest / size <= 5) ?? 2;
  return Array.from({ length: Math.ceil(highest / step) + 1 }, (_, index) => index * step);
}

/** The server's own periods, and round ones on the rise and the plateau, which are straight. */
function stopsAlong(periods, span) {
  const count = Math.ceil(Math.min(periods[2], span) / READING_STEP);
  const round = Array.from({ length: count }, (_, index) =>
    Number((index * READING_STEP).toFixed(2)),
  );
  return [...new Set([...round, ...periods])]
    .filter((period) => period <= span)
    .sort((a, b) => a - b);
}

/** The height of the drawn line. */
function along({ periods, sa }, period) {
  const after = Math.max(
    periods.findIndex((each) => each >= period),
    1,
  );
  const share = (period - periods[after - 1]) / (periods[after] - periods[after - 1]);
  return sa[after - 1] * (1 - share) + sa[after] * share;
}
