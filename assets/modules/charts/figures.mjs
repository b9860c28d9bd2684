// Fits the server's figures to this viewer: the curves that they have hidden, their screen, and their fingers.
import { setProps } from "../dom.mjs";
import { drawLabels, roomForLabels } from "./curve_labels.mjs";
import { all, one } from "../page/elements.mjs";
import { focus } from "../page/focus.mjs";

/** @typedef {Record<string, any>} Json Plotly's attributes. */
/** @typedef {{data: Json[], layout: Json}} Figure */

const TOUCH = matchMedia("(pointer: coarse)");
const NARROW = matchMedia("(max-width: 860px)");

/** @type {Map<string, Figure>} As the server sent them. */
const figures = new Map();
/** @type {Map<string, Set<string>>} For each chart, the hidden series and pins. */
const hidden = new Map();
const watched = new WeakSet();
let revision = 0;

/** @param {string} chart */
export const hiddenIn = (chart) => hidden.get(chart) ?? /** @type {Set<string>} */ (hidden.set(chart, new Set()).get(chart));

/** Of type and lines. */
const scale = () => (NARROW.matches ? 0.9 : { present: 1.5, lesson: 1.1, "": 1 }[focus.mode]);

/**
 * @param {Json} attributes
 * @param {number} factor
 */
function enlarge(attributes, factor) {
  for (const [name, value] of Object.entries(attributes)) {
    if (/font$|^marker$/.test(name) && value.size) value.size *= factor;
    else if (name === "line" && value.width) {
      value.width *= factor;
      if (value.dash) value.dash = value.dash.replace(/\d+/g, (/** @type {string} */ length) => factor * Number(length));
    } else if (value && typeof value === "object" && !["x", "y", "z"].includes(name)) enlarge(value, factor);
  }
}

/**
 * @param {string} chart
 * @param {Figure} sent
 */
function fitted(chart, sent) {
  figures.set(chart, sent);
  const { data, layout } = structuredClone(sent);
  for (const trace of data) {
    if (hiddenIn(chart).has(trace.legendgroup) || hiddenIn(chart).has(trace.meta?.series)) trace.visible = "legendonly";
  }
  // Plotly's own memory of legend clicks goes by a trace's place, which changes as bands and pins come and go.
  layout.legend.uirevision = ++revision;
  if (TOUCH.matches) layout.dragmode = false;
  if (focus.mode) {
    enlarge({ layout, data }, scale());
    layout.showlegend = false;
    if (NARROW.matches && data[0]?.colorbar) data[0].showscale = false;
    layout.margin.r += roomForLabels(data, layout.font.size);
  }
  return { data, layout };
}

/**
 * @param {string} name
 * @param {Figure} figure
 */
export const showFigure = (name, figure) => setProps({ role: "graph", name }, { figure: fitted(name, figure) });

function refitFigures() {
  for (const [name, figure] of figures) showFigure(name, figure);
}

/**
 * New cards carry their first figures, which are fitted in place.
 * @param {Json[]} cards
 */
export function fitCards(cards) {
  figures.clear();
  for (const { props } of cards.flatMap((card) => card.props.children)) {
    if (props.figure) props.figure = fitted(props.id.name, props.figure);
  }
  return cards;
}

/** @param {boolean} keepHidden Whether it is still the same page, in another layout. */
export function forgetFigures(keepHidden) {
  figures.clear();
  if (!keepHidden) hidden.clear();
}

/** @param {HTMLElement & Json} plot */
function watch(plot) {
  if (watched.has(plot) || !plot.on) return;
  watched.add(plot);
  const chart = () => plot.closest("[data-chart]")?.getAttribute("data-chart") ?? "";
  /** @type {(series: string, isHidden: boolean) => void} */
  const setHidden = (series, isHidden) => void hiddenIn(chart())[isHidden ? "add" : "delete"](series);
  plot.on("plotly_restyle", () => {
    for (const trace of plot.data.filter((/** @type {Json} */ own) => own.legendgroup && own.showlegend !== false)) {
      setHidden(trace.legendgroup, trace.visible === "legendonly");
    }
    refitFigures();
  });
  /** @param {string} series */
  const toggle = (series) => {
    setHidden(series, !hiddenIn(chart()).has(series));
    refitFigures();
  };
  const label = () => focus.mode && drawLabels(plot, toggle);
  plot.on("plotly_afterplot", label);
  label();
}

export function startFigures() {
  new MutationObserver(() => all("#cards .js-plotly-plot").forEach(watch)).observe(one("#cards"), { childList: true, subtree: true });
  for (const query of [TOUCH, NARROW]) query.addEventListener("change", refitFigures);
}
