// The viewer waits for the curves in view. They get a frame to themselves, and all else of a reply follows it.

// A hidden tab paints no frames.
const LONGEST_WAIT_MS = 1000;

/** @type {(() => void) | undefined} */
let postponed;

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
