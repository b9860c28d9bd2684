// "Add to talk" makes the present view a slide.
import { html, onActions } from "../dom.mjs";
import { view } from "../loop.mjs";
import { showRefusal } from "../show.mjs";
import { all, one } from "../page/elements.mjs";
import { summary } from "../page/summary.mjs";
import { figureOf, linkToFigure } from "../teaching/introduction.mjs";
import { PAGE_OF_TALK, append } from "./store.mjs";

const TOAST_MS = 6000;
let timer = 0;

/** @param {Element} button */
function presentView(button) {
  if (view.page === "introduction") {
    const figure = figureOf(button);
    return { link: linkToFigure(figure), heading: figure.closest("section, .alone")?.querySelector("h2") };
  }
  const [cards, chart] = [all("main [data-chart]"), new URLSearchParams(summary.asSlide.split("?")[1]).get("chart")];
  return { link: summary.asSlide, heading: (cards.find((card) => card.dataset.chart === chart) ?? cards[0])?.querySelector("h2") };
}

/** @param {Element} button */
async function add(button) {
  const { link, heading } = presentView(button);
  const title = ((heading ?? one("#heading h1")).textContent ?? "").replace(/[\\`*_[\]<$#]/g, "\\$&");
  const { slides } = await append([{ title, view: new URL(link, document.baseURI).href, caption: "" }]);
  one("#toast").replaceChildren(`Added as slide ${slides.length}. `, html("a", { href: PAGE_OF_TALK.own }, "Open your talk"));
  clearTimeout(timer);
  timer = setTimeout(() => one("#toast").replaceChildren(), TOAST_MS);
}

export function startAdding() {
  onActions({ "add-to-talk": (/** @type {Element} */ button) => add(button).catch((error) => showRefusal(error.message)) });
  window.addEventListener("dsuwb:address", () => one("#toast").replaceChildren());
}
