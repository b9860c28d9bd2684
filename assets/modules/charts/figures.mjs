// Draws the server's figures in their cards, fitted to this viewer's screen. Those in view are drawn first.
import { html } from "../dom.mjs";
import { drawLabels } from "./curve_labels.mjs";
import { TOUCH, fitted, plotly } from "./fitting.mjs";
import { watchPlot } from "./pointing.mjs";
import { all, one } from "../page/elements.mjs";

/** @typedef {Record<string, any>} Json Plotly's attributes. */
/** @typedef {import("./fitting.mjs").Figure} Figure */

/** @type {Map<string, Figure>} As the server sent them. */
const figures = new Map();
/** @type {WeakMap<Element, {figure: Figure, size: string}>} What each card's box shows. */
const drawn = new WeakMap();
/** @type {number | undefined} */
let timer;

const nameOf = (/** @type {Element} */ box) => box.closest("[data-chart]")?.getAttribute("data-chart") ?? "";
const sizeOf = (/** @type {Element} */ box) => `${box.clientWidth} ${box.clientHeight}`;

/**
 * @param {string} chart
 * @returns {string[]} Its hidden series, and its hidden pins as "pin0" and so on.
 */
export const hiddenIn = (chart) => figures.get(chart)?.layout.meta.hidden ?? [];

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

/** After the next frame, so that a chart out of view never holds up the painting of those in view. */
function drawSoon() {
  document.body.dataset.plotting = "";
  timer ??= requestAnimationFrame(() => setTimeout(drawNext));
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
