// Reports a slider's move as soon as its thumb has moved. A Dash callback would tell of it some 50 ms later.

/** @type {Map<string, number[]>} Where the server has put each slider since the viewer last touched one. */
const placed = new Map();

/**
 * The thumb follows a little later, and that is not the viewer's doing.
 * @param {string} name
 * @param {number} position
 */
export const expectSliderAt = (name, position) => void placed.set(name, [...(placed.get(name) ?? []), position]);

/** @param {Element} element */
const controlOf = (element) => element.closest("[data-control]")?.getAttribute("data-control") ?? "";

/** @param {(name: string, position: number) => void} onMove */
export function watchSliders(onMove) {
  for (const type of ["pointerdown", "keydown"]) {
    document.addEventListener(type, ({ target }) => target instanceof Element && placed.delete(controlOf(target)), true);
  }
  new MutationObserver((records) => {
    for (const thumb of new Set(records.map(({ target }) => /** @type {Element} */ (target)))) {
      const [name, position] = [controlOf(thumb), Number(thumb.getAttribute("aria-valuenow"))];
      if (!name || placed.get(name)?.includes(position)) continue;
      placed.delete(name);
      onMove(name, position);
    }
  }).observe(document.body, { subtree: true, attributeFilter: ["aria-valuenow"] });
}
