// Reports a slider's move as soon as its thumb has moved. A Dash callback would tell of it some 50 ms later.
// Thumbs also move when the server places them or another page is laid out, and that is not the viewer's doing.

/** @type {{name: string, placed: number[]} | undefined} The slider in hand, and where the server has put it since. */
let held;

/**
 * @param {string} name
 * @param {number} position
 */
export function expectSliderAt(name, position) {
  if (held?.name === name) held.placed.push(position);
}

/** @param {Element} element */
const controlOf = (element) => element.closest("[data-control]")?.getAttribute("data-control") ?? "";

/** @param {Event} event */
function takeHold({ target }) {
  const slider = target instanceof Element && target.closest(".mantine-Slider-root");
  held = slider ? { name: controlOf(slider), placed: [] } : undefined;
}

/** @param {(name: string, position: number) => void} onMove */
export function watchSliders(onMove) {
  for (const type of ["pointerdown", "keydown"]) document.addEventListener(type, takeHold, true);
  window.addEventListener("dsuwb:address", () => (held = undefined));
  new MutationObserver((records) => {
    for (const thumb of new Set(records.map(({ target }) => /** @type {Element} */ (target)))) {
      const position = Number(thumb.getAttribute("aria-valuenow"));
      if (held?.name !== controlOf(thumb) || held.placed.includes(position)) continue;
      held.placed = [];
      onMove(held.name, position);
    }
  }).observe(document.body, { subtree: true, attributeFilter: ["aria-valuenow"] });
}
