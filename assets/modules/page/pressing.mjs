// A redraw between the press and the release of a click would lose that click, so replies wait for the release.
import { around } from "./elements.mjs";

/** A button that is held for longer is no click, and the page must go on polling to keep its job. */
const LONGEST_WAIT_MS = 1500;

/** @type {Promise<unknown> | undefined} */
let release;

export const afterRelease = () => release;

export function watchPresses() {
  const onPress = (/** @type {Event} */ event) => {
    if (!around(event, "#results, #pins, #remarks")) return;
    release = new Promise((resolve) => {
      setTimeout(resolve, LONGEST_WAIT_MS);
      // The click follows the release, hence the timer.
      for (const type of ["pointerup", "pointercancel"]) document.addEventListener(type, () => setTimeout(resolve), { once: true, capture: true });
    });
  };
  document.addEventListener("pointerdown", onPress, true);
}
