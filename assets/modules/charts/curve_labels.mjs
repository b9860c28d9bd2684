// Names each curve at its right end, in place of a legend. A click on a name hides its curve, or brings it back.
import { html, svg, withSubscripts } from "../dom.mjs";
import { focus } from "../page/focus.mjs";

/** @typedef {Record<string, any>} Json Plotly's attributes. */
/**
 * Lengths are in pixels.
 * @typedef {object} Label
 * @property {Json} trace
 * @property {string} text
 * @property {boolean} hasLeft Whether the curve runs off the foot of the plot.
 * @property {number} short How far left of the plot's edge the curve ends.
 * @property {number} end How far below the top it ends.
 * @property {number} at How far below the top its label stands.
 */

export const NARROW = matchMedia("(max-width: 860px)");
const PIN_MARKS = "□◇△×☆";
const LEADER = 18;
const LINE_HEIGHT = 1.25;
const BEFORE = ", before";
const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/** A trace's name is HTML. Its subscripts come back as in R_y. */
const plain = (/** @type {string} */ name) => new DOMParser().parseFromString(name.replaceAll("<sub>", "_"), "text/html").body.textContent ?? "";
const isLive = (/** @type {Json} */ trace) => Boolean(trace.showlegend && trace.meta?.series);
/** On a whole page, the row of pins says what their marks mean. */
const namesPins = () => focus.mode === "lesson" || (focus.mode === "present" && !NARROW.matches);
/** A phone has no room for the whole name, so there the colour tells whose curve it was. */
const before = (/** @type {string} */ name) => (NARROW.matches ? "before" : name + BEFORE);
const isPinned = (/** @type {Json} */ trace) => trace.meta?.pin !== undefined && !trace.meta.upper_bound;

/**
 * The margin that the labels need, in pixels.
 * @param {Json[]} data
 * @param {Json} font
 */
export function roomForLabels(data, font) {
  ruler.font = `600 ${font.size}px ${font.family}`;
  const widest = Math.max(0, ...data.filter(isLive).map((trace) => ruler.measureText(plain(trace.name)).width));
  const pinWords = !namesPins() || NARROW.matches ? "" : focus.mode === "lesson" ? BEFORE : `${PIN_MARKS[0]} `;
  return widest && widest + ruler.measureText(pinWords).width / 2 + LEADER + 3;
}

/**
 * Moves labels apart, as little as will do: those that collide share the middle of their curves' ends.
 * @param {Label[]} labels From the top.
 * @param {number} gap
 * @param {number} height
 */
function spread(labels, gap, height) {
  /** @type {{top: number, members: Label[]}[]} */
  const blocks = [];
  for (const label of labels) {
    let members = [label];
    for (;;) {
      const middle = members.reduce((sum, member) => sum + member.end, 0) / members.length;
      const extent = gap * (members.length - 1);
      const top = Math.max(0, Math.min(middle - extent / 2, height - extent));
      const above = blocks.at(-1);
      if (!above || above.top + gap * above.members.length <= top) {
        blocks.push({ top, members });
        break;
      }
      members = [...above.members, ...members];
      blocks.pop();
    }
  }
  for (const { top, members } of blocks) members.forEach((member, index) => (member.at = top + gap * index));
}

/**
 * @param {Json} plot
 * @param {number} gap
 * @returns {Label[]} Pins are named too, while there is room.
 */
function labelsOf({ data, _fullLayout: { xaxis, yaxis } }, gap) {
  const live = data.filter(isLive);
  const pinned = data.filter((/** @type {Json} */ trace) => isPinned(trace) && !trace.visible);
  const named = namesPins() && (live.length + pinned.length) * gap < (focus.mode === "lesson" ? 1 : 0.6) * yaxis._length ? [...live, ...pinned] : live;
  return named.map((/** @type {Json} */ trace) => {
    const inView = (/** @type {number | null} */ y, /** @type {number} */ index) =>
      y !== null && xaxis.c2p(trace.x[index]) <= xaxis._length + 1 && yaxis.c2p(y) <= yaxis._length;
    const last = trace.y.findLastIndex(inView);
    const short = xaxis._length - (last < 0 ? 0 : xaxis.c2p(trace.x[last]));
    // A curve that leaves through the floor is named at the foot; the sooner it leaves, the lower.
    const hasLeft = last < 0 || (last + 1 < trace.y.length && xaxis.c2p(trace.x[last + 1]) <= xaxis._length + 1);
    const end = hasLeft ? yaxis._length + short / xaxis._length : Math.max(0, yaxis.c2p(trace.y[last]));
    const name = plain((live.find((/** @type {Json} */ own) => own.meta.series === trace.meta.series) ?? trace).name);
    const text = !isPinned(trace) ? name : focus.mode === "lesson" ? before(name) : `${PIN_MARKS[trace.meta.pin]} ${name}`;
    return { trace, text, hasLeft, short, end, at: end };
  });
}

/**
 * Keeps the buttons that are there already, so that neither a click nor the keyboard's place is lost.
 * @param {HTMLElement} plot
 * @param {HTMLElement} fresh
 */
function replaceLabels(plot, fresh) {
  const old = plot.querySelector(".curve-labels");
  if (!old) return plot.append(fresh);
  old.setAttribute("style", fresh.getAttribute("style") ?? "");
  const kept = new Map([...old.querySelectorAll("button")].map((button) => [button.title, button]));
  const wanted = [.../** @type {HTMLCollectionOf<HTMLElement>} */ (fresh.children)].map((label) => {
    const button = kept.get(label.title);
    for (const { name, value } of label.attributes) button?.setAttribute(name, value);
    return button ?? label;
  });
  for (const label of [...old.children]) if (!wanted.some((own) => own === label)) label.remove();
  old.append(...wanted.filter((label) => label.parentElement !== old));
}

/** @param {HTMLElement & Json} plot */
export function drawLabels(plot) {
  const { xaxis, yaxis, font, width } = plot._fullLayout ?? {};
  if (!yaxis?._length) return;
  if (plot.layout.showlegend !== false) return plot.querySelector(".curve-labels")?.remove();
  const left = xaxis._offset + xaxis._length;
  const gap = Math.min(LINE_HEIGHT * font.size, yaxis._length / plot.data.filter(isLive).length);
  const labels = labelsOf(plot, gap).sort((upper, lower) => upper.end - lower.end);
  spread(labels, gap, yaxis._length);
  const leaders = labels.filter(({ trace }) => !trace.visible).map(({ trace, hasLeft, short, end, at }) => {
    const arrow = `M${LEADER / 2},${at - 6}v12m-4,-5l4,5l4,-5`;
    const line = `M${6 - short},${end}H3C${LEADER / 2},${end} ${LEADER / 2},${at} ${LEADER - 3},${at}`;
    // A long solid leader would pass for more of the curve.
    const dashes = !hasLeft && short > 2 * LEADER && "1 4";
    return svg("path", { d: hasLeft ? arrow : line, stroke: trace.line.color, "stroke-dasharray": dashes });
  });
  const names = labels.map(({ trace, text, at }) => {
    const style = `top: ${at}px; left: ${LEADER}px; max-width: ${width - left - LEADER + 12}px; line-height: ${gap}px; --colour: ${trace.line.color}`;
    if (isPinned(trace)) return html("span", { style }, withSubscripts(text));
    return html("button", { style, title: `Hide or show ${text}`, "aria-pressed": String(!trace.visible), "data-series": trace.meta.series }, withSubscripts(text));
  });
  const style = `left: ${left}px; top: ${yaxis._offset}px; font-size: ${Math.min(font.size, gap)}px`;
  replaceLabels(plot, html("div", { class: "curve-labels", style }, svg("svg", { width: LEADER, height: 1, "aria-hidden": "true" }, leaders), names));
}
