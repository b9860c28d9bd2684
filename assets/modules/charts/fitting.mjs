// Fits one of the server's figures to its box, and to this viewer's screen.
import { NARROW, roomForLabels } from "./curve_labels.mjs";
import { focus } from "../page/focus.mjs";

/** @typedef {Record<string, any>} Json Plotly's attributes. */
/** @typedef {{data: Json[], layout: Json}} Figure */

export const TOUCH = matchMedia("(pointer: coarse)");
/** Of a chart's width. Longer names go in a legend, or are cut short where there is one chart and no room for that. */
const WIDEST_LABELS = 0.36;

/** In the dashboard Dash loads it, for the channel dialog's graphs. */
export const plotly = () => /** @type {Json} */ (window).Plotly;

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
export function fitted(sent, box) {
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
