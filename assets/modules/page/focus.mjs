// Whether the page is whole, or cut down for a lesson or a projector. The server decides, from the address.

/** @typedef {{mode: "" | "lesson" | "present", charts: string[], controls: string[], lesson: string}} Focus */

/** @type {Focus} */
export const focus = { mode: "", charts: [], controls: [], lesson: "" };

/** @param {Focus} next */
export function showFocus(next) {
  Object.assign(focus, next);
  if (focus.mode) document.body.dataset.focus = focus.mode;
  else delete document.body.dataset.focus;
}
