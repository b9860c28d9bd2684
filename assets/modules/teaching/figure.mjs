// One figure of the introduction: its panels, its readings, and a slider to leaf through its frames.
import { html } from "../dom.mjs";
import { panelIn } from "./drawing.mjs";

/** @typedef {{value: number, text: string, panels: import("./drawing.mjs").Panel[], readings: {label: string, text: string}[]}} Frame */
/** @typedef {{control: string, plays: boolean, start: number, frames: Frame[]}} Figure */
/** @typedef {{show: (newer: Figure) => void, goTo: (value: string) => void, play: () => void}} Shown */

const FRAME_MS = 330;
/** In pixels. A figure that stands alone is laid out at least this wide, and then enlarged as a whole. */
const LEAST_WIDTH = 760;

/**
 * @param {HTMLElement} element
 * @param {HTMLElement} room
 * @param {() => void} draw
 */
function fill(element, room, draw) {
  Object.assign(element.style, { zoom: "", width: "" });
  if (room.clientWidth < LEAST_WIDTH) return;
  element.style.width = `${LEAST_WIDTH}px`;
  draw();
  const zoom = Math.min(room.clientWidth / LEAST_WIDTH, room.clientHeight / element.offsetHeight);
  Object.assign(element.style, { zoom: String(Math.max(zoom, 0.8)), width: "" });
}

/**
 * The element's data-at holds the slider's value.
 * @param {HTMLElement} element
 * @param {Figure} figure
 * @returns {Shown} Newer frames leave the slider where it is.
 */
export function figureIn(element, figure) {
  const last = figure.frames.length - 1;
  const slider = html("input", { type: "range", min: 0, max: last, value: figure.start, "aria-label": figure.control });
  const [value, readings] = [html("b"), html("dl", { "aria-live": "polite" })];
  const button = html("button", { class: "button primary", onclick: () => (timer ? pause() : play()) }, "Play");
  const boxes = figure.frames[0].panels.map(({ twelfths }) => html("div", { class: "panel", style: `--twelfths: ${twelfths}` }));
  const panels = boxes.map(panelIn);
  const control = html("label", {}, html("span", {}, `${figure.control} `, value), slider);
  element.replaceChildren(html("div", { class: "leafing" }, figure.plays && button, control), html("div", { class: "drawing" }, boxes), readings);
  let timer = 0;

  function draw() {
    if (!element.isConnected) return pause();
    const frame = figure.frames[slider.valueAsNumber];
    value.textContent = slider.ariaValueText = frame.text;
    element.dataset.at = String(frame.value);
    frame.panels.forEach((panel, index) => panels[index](panel));
    readings.replaceChildren(...frame.readings.map(({ label, text }) => html("div", {}, html("dt", {}, label), html("dd", {}, text))));
  }

  function pause() {
    clearInterval(timer);
    timer = 0;
    [button.textContent, readings.ariaLive] = ["Play", "polite"];
  }

  function play() {
    if (slider.valueAsNumber === last) slider.value = 0;
    [button.textContent, readings.ariaLive] = ["Pause", "off"];
    timer ||= setInterval(() => {
      slider.stepUp();
      if (slider.valueAsNumber === last) pause();
      draw();
    }, FRAME_MS);
    draw();
  }

  for (const handle of [pause, draw]) slider.addEventListener("input", handle);
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(element);
  const room = /** @type {HTMLElement | null} */ (element.closest(".exhibit"));
  if (room) new ResizeObserver(() => requestAnimationFrame(() => fill(element, room, draw))).observe(room);
  draw();
  return {
    play,
    show(newer) {
      figure = newer;
      draw();
    },
    goTo(wanted) {
      const index = figure.frames.findIndex((frame) => wanted && frame.value === Number(wanted));
      slider.value = index < 0 ? figure.start : index;
      pause();
      draw();
    },
  };
}
