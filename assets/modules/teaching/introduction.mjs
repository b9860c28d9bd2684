// Brings the introduction's figures to life: each gets its frames from the server, and can be presented or saved.
import { html, onActions, onClick, request } from "../dom.mjs";
import { change, go } from "../loop.mjs";
import { figureIn } from "./figure.mjs";
import { all, one } from "../page/elements.mjs";
import { pictureOfFigure, savePicture } from "../page/pictures.mjs";

const RETRY_MS = 1500;
const REFINE_MS = 300;
const AFTER_FAILURE_MS = 5000;

const asked = (/** @type {string} */ name) => new URLSearchParams(location.search).get(name);
const seed = () => asked("seed") ?? "1";
const pause = (/** @type {number} */ ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** @type {WeakMap<HTMLElement, import("./figure.mjs").Shown>} */
const built = new WeakMap();
/** The figure to come back to when its presentation ends. */
let presented = "";

/** @param {Element} tool One of the buttons under a figure, or in the toolbar while a figure stands alone. */
export const figureOf = (tool) => one("[data-figure]", tool.closest("figure") ?? document);

/** @param {HTMLElement} element */
export function linkToFigure({ dataset: { figure = "", at = "" } }) {
  return `introduction?${new URLSearchParams({ format: "1", seed: seed(), present: "yes", chart: figure, at })}`;
}

/**
 * @param {HTMLElement} element
 * @param {import("./figure.mjs").Figure} figure
 */
function build(element, figure) {
  const shown = figureIn(element, figure);
  built.set(element, shown);
  const opensThePage = element.matches(".article > :first-child *");
  if (opensThePage && !matchMedia("(prefers-reduced-motion: reduce)").matches) shown.play();
  followAddress();
}

/** A figure that stands alone starts where the address says. */
function followAddress() {
  for (const element of all(".exhibit [data-figure]")) built.get(element)?.goTo(asked("at") ?? "");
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
      if (built.has(element)) built.get(element)?.show(reply.figure);
      else build(element, reply.figure);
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
  const returning = stale.find((element) => element.dataset.figure === presented && element.closest("figure"));
  if (returning) presented = "";
  for (const element of stale) {
    await load(element, wanted);
    if (element === returning) element.scrollIntoView({ block: "center" });
  }
}

function drawAgain() {
  change({ action: "set", values: { seed: String((Number(seed()) + 1) % 2 ** 32) } });
  one("#main").focus({ preventScroll: true });
  one("figure").scrollIntoView({ block: "center" });
}

export function startIntroduction() {
  new MutationObserver(loadAll).observe(one("#body"), { childList: true, subtree: true });
  window.addEventListener("dsuwb:reply", loadAll);
  window.addEventListener("dsuwb:address", followAddress);
  onActions({
    "another-seed": drawAgain,
    "present-figure"(/** @type {Element} */ button) {
      presented = figureOf(button).dataset.figure ?? "";
      go(linkToFigure(figureOf(button)));
    },
  });
  onClick("save-drawing", (/** @type {string} */ kind, /** @type {Element} */ button) => {
    savePicture(pictureOfFigure(figureOf(button)), `dsuwb-introduction-${figureOf(button).dataset.figure}`, kind);
  });
}
