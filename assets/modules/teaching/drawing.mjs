// Draws the panels of dsuwb/teaching/introduction/drawing.py at the size that they have on the page.
import { html, svg } from "../dom.mjs";
import { plot } from "../player/plot.mjs";

/** @typedef {{title: string, span: [number, number], ticks: (number | [number, string])[]}} Scale */
/** @typedef {{kind: string, colour: string, x: number[], y: number[], label: string}} Mark */
/** @typedef {{title: string, x: Scale, y: Scale, marks: Mark[], twelfths: number, shape: "strip" | "tall" | "square"}} Panel */

const HEIGHTS = { strip: 132, tall: 200, square: 300 };

/**
 * @param {Mark} mark
 * @param {Panel} panel
 * @param {{x: (value: number) => number, y: (value: number) => number}} scales
 */
function pathOf(mark, panel, { x, y }) {
  const [floor, ceiling] = panel.y.span.map(y);
  if (mark.kind === "shade") return `M${x(mark.x[0])},${floor}V${ceiling}H${x(mark.x[1])}V${floor}Z`;
  const piece = (/** @type {number} */ across, /** @type {number} */ index) => {
    const [left, top] = [x(across).toFixed(1), y(mark.y[index]).toFixed(1)];
    if (mark.kind === "dots") return `M${left},${top}h0`;
    if (mark.kind === "rings") return `M${left},${top}m-5,0a5,5 0 1 0 10,0a5,5 0 1 0 -10,0`;
    if (mark.kind === "stems") return `M${left},${floor}V${top}`;
    if (mark.kind === "bars") return `M${x(across - 0.36)},${floor}V${top}H${x(across + 0.36)}V${floor}Z`;
    return `${index ? "L" : "M"}${left},${top}`;
  };
  return mark.x.map(piece).join("");
}

/** @param {Mark} mark */
const keyOf = (mark) => html("span", { class: `key ${mark.kind} ${mark.colour}` }, mark.label);

/**
 * The axes and paths are kept while they fit, so that the style sheet can glide the marks to their new places.
 * @param {HTMLElement} element
 * @returns {(panel: Panel) => void}
 */
export function panelIn(element) {
  let built = "";
  /** @type {ReturnType<typeof plot>} */
  let axes;
  /** @type {Element[]} */
  let paths = [];
  return (panel) => {
    element.style.setProperty("--twelfths", String(panel.twelfths));
    const size = { width: element.clientWidth, height: HEIGHTS[panel.shape] };
    const outline = JSON.stringify([size, panel.title, panel.x, panel.y, panel.marks.map((mark) => mark.kind)]);
    if (outline !== built) {
      built = outline;
      const square = panel.shape === "square" && String(panel.x.span) === String(panel.y.span);
      axes = plot({ ...panel.x, bare: !square }, panel.y, { ...size, square });
      axes.node.setAttribute("aria-label", panel.title);
      paths = panel.marks.map((mark) => axes.node.appendChild(svg("path", { class: `${mark.kind} ${mark.colour}` })));
      element.replaceChildren(html("header", {}, html("b", {}, panel.title), panel.marks.filter((mark) => mark.label).map(keyOf)), axes.node);
    }
    panel.marks.forEach((mark, index) => paths[index].setAttribute("d", pathOf(mark, panel, axes)));
  };
}
