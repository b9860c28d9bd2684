// Saves what the page has drawn in SVG itself, as a picture that looks the same without the style sheets.
import { html, svg } from "../dom.mjs";
import { download } from "../dialogs/transfers.mjs";
import { all } from "./elements.mjs";

const PANEL_WIDTH = 900;
const MARGIN = 16;
const PNG_SCALE = 2;
const LOOKS = ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap", "opacity", "font-family", "font-size", "font-style", "font-weight"];

/**
 * @param {Element} drawing
 * @param {Record<string, number>} place
 */
function styledCopy(drawing, place) {
  const copy = /** @type {SVGSVGElement} */ (drawing.cloneNode(true));
  const originals = [drawing, ...drawing.querySelectorAll("*")];
  [copy, ...all("*", copy)].forEach((node, index) => {
    const style = getComputedStyle(originals[index]);
    for (const name of LOOKS) node.style.setProperty(name, style.getPropertyValue(name));
  });
  for (const [name, value] of Object.entries(place)) copy.setAttribute(name, String(value));
  return copy;
}

/** @param {HTMLElement} card One of the player's. */
export function pictureOfPanel(card) {
  const drawing = /** @type {SVGSVGElement} */ (card.querySelector("svg"));
  const { width, height } = drawing.viewBox.baseVal;
  const picture = styledCopy(drawing, { width: PANEL_WIDTH, height: Math.round((PANEL_WIDTH * height) / width) });
  picture.style.background = getComputedStyle(card).backgroundColor;
  return picture;
}

/**
 * A figure of the introduction, with its titles, keys and readings where the page has them.
 * @param {HTMLElement} figure
 * @returns {SVGSVGElement}
 */
export function pictureOfFigure(figure) {
  const whole = figure.getBoundingClientRect();
  const placeOf = (/** @type {Element | Range} */ part) => {
    const { left, top, width, height } = part.getBoundingClientRect();
    return { x: left - whole.left + MARGIN, y: top - whole.top + MARGIN, width, height };
  };
  const drawings = all("svg", figure).map((drawing) => styledCopy(drawing, placeOf(drawing)));
  for (const drawing of drawings) drawing.setAttribute("overflow", "visible");
  const words = all("label > span, header > *, dt, dd", figure).flatMap((element) => {
    const text = document.createRange();
    text.selectNodeContents(element);
    const [{ x, y, height }, { color, fontFamily, fontSize, fontWeight }] = [placeOf(text), getComputedStyle(element)];
    const style = `fill: ${color}; font: ${fontWeight} ${fontSize} ${fontFamily}; dominant-baseline: central`;
    const [colour, middle] = [getComputedStyle(element).getPropertyValue("--mark"), y + height / 2];
    const key = element.matches(".line, .dashed")
      ? svg("path", { d: `M${x - 20},${middle}h16`, stroke: colour, "stroke-width": 2, "stroke-dasharray": element.matches(".dashed") && "4 3" })
      : svg("circle", { cx: x - 8, cy: middle, r: 4, stroke: colour, fill: element.matches(".rings") ? "none" : colour });
    return [svg("text", { x, y: middle, style }, element.textContent), element.matches(".key") && key];
  });
  const size = { width: Math.ceil(whole.width) + 2 * MARGIN, height: Math.ceil(whole.height) + 2 * MARGIN };
  return svg("svg", size, svg("rect", { ...size, fill: getComputedStyle(document.body).backgroundColor }), drawings, words);
}

/**
 * @param {SVGSVGElement} picture
 * @param {string} name
 * @param {string} kind "svg" or "png".
 */
export async function savePicture(picture, name, kind) {
  const source = new XMLSerializer().serializeToString(picture);
  if (kind === "svg") return download(new Blob([source], { type: "image/svg+xml" }), `${name}.svg`);
  const image = html("img", { src: `data:image/svg+xml,${encodeURIComponent(source)}` });
  await image.decode();
  const canvas = html("canvas", { width: PNG_SCALE * image.naturalWidth, height: PNG_SCALE * image.naturalHeight });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  download(await new Promise((resolve) => canvas.toBlob(resolve)), `${name}.png`);
}
