// What a pointer does in a chart: it shows or keeps a band, hides a curve, zooms, or opens a run.
import { changeDisplay, go } from "../loop.mjs";
import { showBand, showBandsOfNames } from "./bands.mjs";
import { around } from "../page/elements.mjs";

/** @typedef {Record<string, any>} Json Plotly's attributes. */
/** @typedef {HTMLElement & Json} Plot */

/** In pixels. Plotly's hover reaches as far, so a click takes the point whose label shows. */
const REACH = 20;
/** A pointer that moves further, in pixels, drags. Plotly draws the same line. */
const LONGEST_CLICK = 8;

/**
 * Plotly's own clicks go by its last hover, which any redraw forgets.
 * @param {Plot} plot
 * @param {PointerEvent} event
 * @returns {{series: string, run?: number} | undefined}
 */
function nearestPoint(plot, { clientX, clientY }) {
  const [{ xaxis, yaxis }, { left, top }] = [plot._fullLayout, plot.getBoundingClientRect()];
  const [x, y] = [clientX - left - xaxis._offset, clientY - top - yaxis._offset];
  let [nearest, least] = [/** @type {{series: string, run?: number} | undefined} */ (undefined), REACH];
  for (const trace of plot.data.filter((/** @type {Json} */ own) => own.meta?.series && !own.visible && !own.yaxis)) {
    for (const [index, height] of trace.y.entries()) {
      const distance = height === null ? NaN : Math.hypot(xaxis.c2p(trace.x[index]) - x, yaxis.c2p(height) - y);
      if (distance < least) [nearest, least] = [{ series: trace.meta.series, run: trace.customdata?.[index] }, distance];
    }
  }
  return nearest;
}

/** @param {PointerEvent} press */
function onPress(press) {
  const plot = /** @type {Plot | undefined} */ (around(press, "#cards .nsewdrag")?.closest(".js-plotly-plot"));
  const point = plot && !press.button && nearestPoint(plot, press);
  if (!point) return;
  // Plotly drops an empty object from the layout when a zoom is undone.
  const { opens = {}, bands, keptBands } = plot.layout.meta;
  const ended = new AbortController();
  const onEnd = (/** @type {PointerEvent} */ { type, clientX, clientY }) => {
    ended.abort();
    if (type === "pointercancel" || Math.hypot(clientX - press.clientX, clientY - press.clientY) > LONGEST_CLICK) return;
    if (opens[point.series]) go(`${opens[point.series]}&draw=${point.run}`);
    else if (bands?.[point.series]) changeDisplay("band", point.series, !keptBands.includes(point.series));
  };
  for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) document.addEventListener(type, onEnd, { capture: true, signal: ended.signal });
}

/**
 * A receiver is hidden by its bare name, and so in every chart, unless this chart has several curves of it.
 * @param {Plot} plot
 * @param {string} series
 */
function toggleCurve(plot, series) {
  if (plot.layout.meta.hidden.includes(series)) return changeDisplay("hide", series, false);
  const receiver = series.split("/")[0];
  const hasSiblings = plot.data.some((/** @type {Json} */ { meta }) => meta?.series?.split("/")[0] === receiver && meta.series !== series);
  changeDisplay("hide", hasSiblings ? series : receiver, true);
}

/**
 * @param {Plot} plot
 * @param {string} chart
 */
export function watchPlot(plot, chart) {
  plot.on("plotly_hover", (/** @type {Json} */ { points }) => {
    const series = points[0].data.meta?.series ?? "";
    showBand(series);
    plot.classList.toggle("on-link", Boolean(plot.layout.meta.opens?.[series]));
  });
  plot.on("plotly_unhover", () => {
    showBand("");
    plot.classList.remove("on-link");
  });
  plot.on("plotly_legenddoubleclick", () => false);
  plot.on("plotly_legendclick", (/** @type {Json} */ { curveNumber }) => {
    toggleCurve(plot, plot.data[curveNumber].meta.series);
    return false;
  });
  plot.on("plotly_relayout", (/** @type {Json} */ changed) => {
    if (!Object.keys(changed).some((name) => name.includes("range"))) return;
    const { xaxis, yaxis } = plot._fullLayout;
    const limits = [...xaxis.range, ...yaxis.range].map((limit) => Number(limit.toPrecision(6)));
    const isWhole = Object.keys(changed).some((name) => name.includes("autorange"));
    changeDisplay("zoom", [chart, ...limits].join(":"), !isWhole);
  });
}

export function startPointing() {
  document.addEventListener("pointerdown", onPress, true);
  document.addEventListener("click", (event) => {
    const label = around(event, ".curve-labels button");
    if (label) toggleCurve(/** @type {Plot} */ (label.closest(".js-plotly-plot")), label.dataset.series ?? "");
  });
  showBandsOfNames();
}
