// A chart with no server behind it: it hides its own curves, and the arrow keys read it out point by point.
import { html } from "../dom.mjs";
import { showBand } from "../charts/bands.mjs";
import { drawLabels } from "../charts/curve_labels.mjs";
import { fitted, plotly } from "../charts/fitting.mjs";
import { all, around } from "../page/elements.mjs";

/** @typedef {Record<string, any>} Json Plotly's attributes. */
/** @typedef {HTMLElement & Json} Plot */

const CONFIG = { displayModeBar: false };
/** @type {Record<string, [number, number]>} Along a curve, and from curve to curve. */
const MOVES = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowDown: [0, 1], ArrowUp: [0, -1] };
const PRESSES_ACROSS = 30;
/** Plotly draws a hover label at most every 50 ms. */
const HOVER_MS = 80;

const within = (/** @type {number} */ index, /** @type {number} */ count) => Math.min(Math.max(index, 0), count - 1);

/**
 * @param {HTMLElement} box
 * @param {Plot} plot
 */
function hoverByKeys(box, plot) {
  const spoken = box.appendChild(html("p", { class: "spoken", role: "status" }));
  let [along, across] = [-1, 0];
  box.addEventListener("keydown", (event) => {
    const move = MOVES[event.key];
    const traces = plot.data.filter((/** @type {Json} */ own) => !own.visible && (own.z || (own.meta?.series && own.y.length)));
    if (!move || !traces.length) return;
    traces.sort((/** @type {Json} */ first, /** @type {Json} */ second) => (first.meta?.pin ?? -1) - (second.meta?.pin ?? -1));
    event.preventDefault();
    const map = traces[0].z;
    across = map ? within(across - move[1], map.length) : (across + move[1] + traces.length) % traces.length;
    const trace = traces[map ? 0 : across];
    const count = (map?.[0] ?? trace.y).length;
    along = within(along < 0 ? 0 : along + move[0] * Math.ceil(count / PRESSES_ACROSS), count);
    const curveNumber = plot.data.indexOf(trace);
    const point = map ? { curveNumber, xval: trace.x[along], yval: trace.y[across] } : { curveNumber, pointNumber: along };
    plotly().Fx.hover(plot, [point], trace.yaxis ? `x${trace.yaxis}` : "xy");
    showBand(trace.meta?.series ?? "");
    setTimeout(() => (spoken.textContent = all(".hovertext :is(text:not(:has(.line)), .line)", plot).map((text) => text.textContent).join(", ")), HOVER_MS);
  });
  box.addEventListener("focusout", () => box.matches(":hover") || plotly().Fx.unhover(plot));
}

/**
 * @param {HTMLElement} box
 * @returns {(figure: import("../charts/fitting.mjs").Figure, title: string) => void} Hidden curves stay hidden.
 */
export function chartIn(box) {
  const plot = /** @type {Plot} */ (box.appendChild(html("div")));
  const hidden = new Set();
  /** @type {import("../charts/fitting.mjs").Figure | undefined} */
  let figure;

  function draw() {
    if (!figure || !box.clientHeight) return;
    const isNew = !plot.data;
    // What the slide's own link hides stays out.
    const { data, layout } = fitted({ ...figure, data: figure.data.filter((trace) => !trace.visible) }, box);
    for (const trace of data) if (hidden.has(trace.meta?.series ?? trace.legendgroup)) trace.visible = "legendonly";
    plotly().react(plot, { data, layout, config: CONFIG });
    if (!isNew) return;
    plot.on("plotly_afterplot", () => drawLabels(plot));
    plot.on("plotly_hover", (/** @type {Json} */ { points }) => showBand(points[0].data.meta?.series ?? ""));
    plot.on("plotly_unhover", () => showBand(""));
  }

  box.tabIndex = 0;
  box.role = "application";
  box.addEventListener("click", (event) => {
    const series = around(event, ".curve-labels button")?.dataset.series;
    if (!series) return;
    if (!hidden.delete(series)) hidden.add(series);
    draw();
  });
  hoverByKeys(box, plot);
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(box);
  return (next, title) => {
    [figure, box.ariaLabel] = [next, `${title}. The arrow keys read its values.`];
    draw();
  };
}
