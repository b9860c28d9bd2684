// Moving through a talk, in the dashboard and in a published file: two buttons, the arrow keys, and a clicker.
import { html } from "../dom.mjs";
import { around } from "../page/elements.mjs";

/** @type {Record<string, number>} */
const STEPS = { PageDown: 1, PageUp: -1, ArrowRight: 1, ArrowLeft: -1 };
const USES_ARROWS = "input, [role=slider], .graph";

/**
 * @param {(index: number) => void} goTo
 * @returns {{element: HTMLElement, show: (index: number, count: number) => void}} It listens while it is on the page.
 */
export function pager(goTo) {
  let [index, count] = [0, 0];
  const step = (/** @type {number} */ by) => index + by >= 0 && index + by < count && goTo(index + by);
  const back = html("button", { class: "button", "aria-label": "Previous slide", onclick: () => step(-1) }, "‹");
  const next = html("button", { class: "button", "aria-label": "Next slide", onclick: () => step(1) }, "›");
  const place = html("span", { role: "status" });
  const element = html("nav", { class: "pager", "aria-label": "Slides" }, back, place, next);

  const onKey = (/** @type {KeyboardEvent} */ event) => {
    const isForOthers = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey || document.querySelector("dialog[open]");
    if (!element.isConnected || isForOthers || !STEPS[event.key]) return;
    if (event.key.startsWith("Arrow") && around(event, USES_ARROWS)) return;
    event.preventDefault();
    event.stopPropagation();
    step(STEPS[event.key]);
  };
  window.addEventListener("keydown", onKey, true);
  // A slider that was dragged would keep the focus, and take the clicker's next arrow for itself.
  const letGo = () => {
    const held = document.activeElement;
    if (element.isConnected && held instanceof HTMLElement && held.matches("[type=range], [role=slider], .graph")) held.blur();
  };
  window.addEventListener("pointerup", () => setTimeout(letGo), true);

  return {
    element,
    show(...now) {
      [index, count] = now;
      place.textContent = `${index + 1} / ${count}`;
      [back.ariaDisabled, next.ariaDisabled] = [String(index === 0), String(index === count - 1)];
    },
  };
}
