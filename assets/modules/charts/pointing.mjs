// Pointing at a chart: a curve shows its band, a click keeps the band, and a run's dot opens that run.
import { go } from "../loop.mjs";

/**
 * @typedef {{ meta?: { series?: string }, legendgroup?: string }} Trace
 * @typedef {{ points: { data: Trace, customdata?: number }[] }} PointEvent
 * @typedef {HTMLElement & {
 *   layout: { meta?: { bands?: Record<string, string>, opens?: Record<string, string> } },
 *   on?: (name: string, handle: (event: PointEvent) => void) => void,
 * }} Plot
 */

// A style rule, unlike a change to the figure, costs no redraw and outlasts the next one.
const rules = document.head.appendChild(document.createElement("style"));
/** @type {WeakSet<Plot>} */
const watched = new WeakSet();
const series = { pointed: "", chosen: "" };

/** @param {Partial<typeof series>} change */
function showBands(change) {
  Object.assign(series, change);
  const plots = /** @type {Plot[]} */ ([...document.querySelectorAll(".js-plotly-plot")]);
  const ids = plots.flatMap((plot) => Object.values(series).flatMap((name) => plot.layout?.meta?.bands?.[name] ?? []));
  rules.textContent = ids.map((id) => `.trace${id} { opacity: 1 !important; }`).join("");
}

/** @param {Plot} plot */
function watch(plot) {
  if (watched.has(plot) || !plot.on) return;
  watched.add(plot);
  /** @param {PointEvent} event */
  const seriesOf = ({ points }) => points[0].data.meta?.series ?? "";
  plot.on("plotly_hover", (event) => {
    showBands({ pointed: seriesOf(event) });
    plot.classList.toggle("on-link", Boolean(plot.layout.meta?.opens?.[seriesOf(event)]));
  });
  plot.on("plotly_unhover", () => {
    showBands({ pointed: "" });
    plot.classList.remove("on-link");
  });
  plot.on("plotly_click", (event) => {
    const [name, link] = [seriesOf(event), plot.layout.meta?.opens?.[seriesOf(event)]];
    if (link) go(`${link}&draw=${event.points[0].customdata}`);
    else showBands({ chosen: series.chosen === name ? "" : name });
  });
}

/** @param {Element} target */
function legendSeries(target) {
  const item = /** @type {{ __data__?: { trace: Trace }[] } | null} */ (target.closest(".legend .traces"));
  return item?.__data__?.[0].trace.meta?.series;
}

export function startPointing() {
  let wasOnLegend = false;
  document.addEventListener("pointerover", ({ target }) => {
    if (!(target instanceof Element)) return;
    const plot = /** @type {Plot | null} */ (target.closest(".js-plotly-plot"));
    if (plot) watch(plot);
  });
  // This comes after Plotly has reported that the mouse left a curve; "pointerover" would come before.
  document.addEventListener("mouseover", ({ target }) => {
    if (!(target instanceof Element)) return;
    const named = legendSeries(target);
    if (named || wasOnLegend) showBands({ pointed: named ?? "" });
    wasOnLegend = Boolean(named);
  });
}
