// The viewer waits for the curves in view. They get a frame to themselves, and all else of a reply follows it.
import { all } from "../page/elements.mjs";

// A hidden tab paints no frames.
const LONGEST_WAIT_MS = 1000;

/** @type {(() => void) | undefined} */
let postponed;

export function chartsInView() {
  const cards = all("#cards [data-chart]").filter((card) => {
    const { top, bottom } = (card.querySelector(".graph") ?? card).getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  });
  return cards.map((card) => card.dataset.chart ?? "");
}

export function finishPostponed() {
  const work = postponed;
  postponed = undefined;
  work?.();
  delete document.body.dataset.drawing;
}

/** @param {() => void} work */
export function afterNextFrame(work) {
  postponed = work;
  document.body.dataset.drawing = "";
  const finish = () => postponed === work && finishPostponed();
  requestAnimationFrame(() => setTimeout(finish));
  setTimeout(finish, LONGEST_WAIT_MS);
}
