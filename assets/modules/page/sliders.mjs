// Reports a slider's move as soon as it is known. A Dash callback would tell of it some 50 to 90 ms later.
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

/**
 * Where a press on the track will put the thumb, which is drawn there two frames later.
 * @param {MouseEvent} event
 * @param {number} step
 */
function pressedPosition({ target, clientX, button }, step) {
  const track = target instanceof Element && !target.closest("[role=slider]") && target.closest(".mantine-Slider-trackContainer");
  if (!track || button) return undefined;
  const [least, most] = ["min", "max"].map((end) => Number(track.querySelector("[role=slider]")?.getAttribute(`aria-value${end}`)));
  const { left, width } = track.getBoundingClientRect();
  const share = Math.min(Math.max((clientX - left) / width, 0), 1);
  return Number((least + step * Math.round(((most - least) * share) / step)).toFixed(9));
}

/**
 * @param {(name: string, position: number) => void} onMove
 * @param {(name: string) => number} stepOf
 */
export function watchSliders(onMove, stepOf) {
  for (const type of ["pointerdown", "keydown"]) document.addEventListener(type, takeHold, true);
  const onPress = (/** @type {MouseEvent} */ event) => {
    const position = held && pressedPosition(event, stepOf(held.name));
    if (held && Number.isFinite(position)) onMove(held.name, Number(position));
  };
  document.addEventListener("mousedown", onPress, true);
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
