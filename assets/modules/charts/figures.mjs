// Draws the server's figures in their cards, fitted to this viewer's screen. Those in view are drawn first.
import { html } from "../dom.mjs";
import { drawLabels, roomForLabels } from "./curve_labels.mjs";
import { watchPlot } from "./pointing.mjs";
import { all, one } from "../page/elements.mjs";
import { focus } from "../page/focus.mjs";

/** @typedef {Record<string, any>} Json Plotly's attributes. */
/** @typedef {{data: Json[], layout: Json}} Figure */

const TOUCH = matchMedia("(pointer: coarse)");
const NARROW = matchMedia("(max-width: 860px)");
const PLOTLY_POLL_MS = 20;
/** Of a chart's width. Longer names go in a legend, or are cut short where there is one chart and no room for that. */
const WIDEST_LABELS = 0.36;

/** @type {Map<string, Figure>} As the server sent them. */
const figures = new Map();
/** @type {WeakMap<Element, {figure: Figure, size: string}>} What each card's box shows. */
const drawn = new WeakMap();
/** @type {number | undefined} */
let timer;

/** Dash loads it, for the channel dialog's graphs. */
const plotly = () => /** @type {Json} */ (window).Plotly;
const nameOf = (/** @type {Element} */ box) => box.closest("[data-chart]")?.getAttribute("data-chart") ?? "";
const sizeOf = (/** @type {Element} */ box) => `${box.clientWidth} ${box.clientHeight}`;

/**
 * @param {string} chart
 * @returns {string[]} Its hidden series, and its hidden pins as "pin0" and so on.
 */
export const hiddenIn = (chart) => figures.get(chart)?.layout.meta.hidden ?? [];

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
    } else if (value && typeof value === "object" && !["x", "y", "z", "meta"].includes(name)) enlarge(value, factor);
  }
}

/**
 * @param {Figure} sent
 * @param {HTMLElement} box
 */
function fitted(sent, box) {
  const { data, layout } = structuredClone(sent);
  Object.assign(layout, { width: box.clientWidth, height: box.clientHeight });
  if (TOUCH.matches) layout.dragmode = false;
  if (scale() !== 1) enlarge({ layout, data }, scale());
  if (focus.mode && NARROW.matches && data[0]?.colorbar) data[0].showscale = false;
  const [wanted, most] = [roomForLabels(data, layout.font), WIDEST_LABELS * layout.width];
  if (focus.mode || (layout.meta.hasEnds && wanted <= most)) {
    layout.showlegend = false;
    layout.margin.r = Math.max(layout.margin.r, Math.min(wanted, most));
  }
  return { data, layout };
}

/** @param {HTMLElement} box */
function draw(box) {
  const figure = /** @type {Figure} */ (figures.get(nameOf(box)));
  drawn.set(box, { figure, size: sizeOf(box) });
  const isNew = !box.firstElementChild;
  const plot = /** @type {HTMLElement & Json} */ (box.firstElementChild ?? box.appendChild(html("div")));
  plotly().react(plot, { ...fitted(figure, box), config: JSON.parse(box.dataset.config ?? "{}") });
  if (!isNew) return;
  plot.on("plotly_afterplot", () => drawLabels(plot));
  watchPlot(plot, nameOf(box));
}

/** @param {HTMLElement} box */
function isStale(box) {
  const [figure, shown] = [figures.get(nameOf(box)), drawn.get(box)];
  return Boolean(figure && box.clientHeight && (figure !== shown?.figure || sizeOf(box) !== shown.size));
}

/** @param {HTMLElement} box */
function isInView(box) {
  const { top, bottom } = box.getBoundingClientRect();
  return bottom > 0 && top < innerHeight;
}

const staleBoxes = () => all("#cards .graph").filter(isStale);

/** @returns {boolean} Whether there was any to draw. */
export function drawInView() {
  const boxes = plotly() ? staleBoxes().filter(isInView) : [];
  boxes.forEach(draw);
  return boxes.length > 0;
}

/** Charts out of view are drawn one at a time, so that the page answers in between. */
function drawNext() {
  timer = undefined;
  const [waiting] = staleBoxes();
  if (!waiting) return void delete document.body.dataset.plotting;
  if (!drawInView() && plotly()) draw(waiting);
  drawSoon();
}

function drawSoon() {
  document.body.dataset.plotting = "";
  timer ??= setTimeout(drawNext, plotly() ? 0 : PLOTLY_POLL_MS);
}

/** @param {Record<string, {figure: Figure}>} charts */
export function showFigures(charts) {
  for (const [name, { figure }] of Object.entries(charts)) {
    if (JSON.stringify(figure) !== JSON.stringify(figures.get(name))) figures.set(name, figure);
  }
  drawSoon();
}

/** Dash may hand an old card's box on to a new chart. */
export function forgetFigures() {
  figures.clear();
  for (const box of all("#cards .graph")) box.replaceChildren();
}

export function startFigures() {
  const sizes = new ResizeObserver(drawSoon);
  const onNewCards = () => {
    sizes.disconnect();
    for (const box of all("#cards .graph")) sizes.observe(box);
    drawSoon();
  };
  const isCard = (/** @type {Node} */ node) => node instanceof HTMLElement && node.matches(".chart, .graph");
  /** @type {MutationCallback} */
  const onChange = (records) => void (records.some(({ addedNodes }) => [...addedNodes].some(isCard)) && onNewCards());
  new MutationObserver(onChange).observe(one("#cards"), { childList: true, subtree: true });
  TOUCH.addEventListener("change", () => {
    for (const box of all("#cards .graph")) drawn.delete(box);
    drawSoon();
  });
}
