// Brings the introduction's figures to life: each gets its frames from the server, and a slider to leaf through them.
import { html, onActions, request } from "../dom.mjs";
import { change } from "../loop.mjs";
import { panelIn } from "./drawing.mjs";
import { all, one } from "../page/elements.mjs";

/** @typedef {{text: string, panels: import("./drawing.mjs").Panel[], readings: {label: string, text: string}[]}} Frame */
/** @typedef {{control: string, start: number, frames: Frame[]}} Figure */

const RETRY_MS = 1500;
const REFINE_MS = 300;
const AFTER_FAILURE_MS = 5000;

const seed = () => new URLSearchParams(location.search).get("seed") ?? "1";
const pause = (/** @type {number} */ ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** @type {WeakMap<HTMLElement, (figure: Figure) => void>} */
const built = new WeakMap();

/**
 * @param {HTMLElement} element
 * @param {Figure} figure
 * @returns {(figure: Figure) => void} Shows newer frames, and leaves the slider where it is.
 */
function build(element, figure) {
  const slider = html("input", { type: "range", min: 0, max: figure.frames.length - 1, value: figure.start, "aria-label": figure.control });
  const [value, readings] = [html("b"), html("dl", { "aria-live": "polite" })];
  const boxes = figure.frames[0].panels.map(({ twelfths }) => html("div", { class: "panel", style: `--twelfths: ${twelfths}` }));
  const panels = boxes.map(panelIn);
  const control = html("label", {}, html("span", {}, `${figure.control} `, value), slider);
  element.replaceChildren(control, html("div", { class: "drawing" }, boxes), readings);

  function draw() {
    if (!element.isConnected) return;
    const frame = figure.frames[slider.valueAsNumber];
    value.textContent = slider.ariaValueText = frame.text;
    frame.panels.forEach((panel, index) => panels[index](panel));
    readings.replaceChildren(...frame.readings.map(({ label, text }) => html("div", {}, html("dt", {}, label), html("dd", {}, text))));
  }
  slider.addEventListener("input", draw);
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(element);
  return (newer) => {
    figure = newer;
    draw();
  };
}

/**
 * @param {HTMLElement} element
 * @param {string} wanted The seed.
 */
async function load(element, wanted) {
  const isWanted = () => element.isConnected && element.dataset.seed === wanted;
  while (isWanted()) {
    const reply = await request(`api/introduction/${element.dataset.figure}?${new URLSearchParams({ seed: wanted })}`)
      .then((response) => response.json())
      .catch((/** @type {Error} */ error) => ({ message: error.message }));
    if (!isWanted()) return;
    if (reply.figure) {
      if (!built.has(element)) built.set(element, build(element, reply.figure));
      built.get(element)?.(reply.figure);
    } else if (!built.has(element)) element.replaceChildren(html("p", { class: "waiting" }, reply.message || "Simulating…"));
    // The figures below get their turn meanwhile.
    if (reply.failed) return void pause(AFTER_FAILURE_MS).then(() => load(element, wanted));
    if (reply.finished) return;
    await pause(reply.figure ? REFINE_MS : RETRY_MS);
  }
}

/** One after the other, from the top, so that the first figures never wait for the last. */
async function loadAll() {
  const wanted = seed();
  const stale = all("[data-figure]").filter((element) => element.dataset.seed !== wanted);
  for (const element of stale) element.dataset.seed = wanted;
  for (const element of stale) await load(element, wanted);
}

function drawAgain() {
  change({ action: "set", values: { seed: String((Number(seed()) + 1) % 2 ** 32) } });
  one("#step-1").focus({ preventScroll: true });
  one("figure").scrollIntoView({ block: "center" });
}

export function startIntroduction() {
  new MutationObserver(loadAll).observe(one("#body"), { childList: true, subtree: true });
  window.addEventListener("dsuwb:reply", loadAll);
  onActions({ "another-seed": drawAgain });
}
