// Shows a slide's words beside its view. The view is the address, and the place in the talk is the history's state.
import { html } from "../dom.mjs";
import { go, pollSoon, view } from "../loop.mjs";
import { showRefusal } from "../show.mjs";
import { one } from "../page/elements.mjs";
import { pager } from "./paging.mjs";
import { PAGE_OF_TALK, read, textOf } from "./store.mjs";

/** @typedef {import("./store.mjs").Slide} Slide */

/**
 * @param {Slide} slide
 * @param {"h1" | "h2"} heading
 * @returns {HTMLElement[]} The server has made both safe.
 */
export const wordsOf = (slide, heading) => [
  Object.assign(html(heading), { innerHTML: slide.title_html }),
  Object.assign(html("div", { class: "caption" }), { innerHTML: slide.caption_html }),
];

export const faultsOf = (/** @type {Slide} */ { faults }) => faults.map((fault) => html("p", { class: "notice" }, fault));

/**
 * @param {string} talk "own" or "paper".
 * @param {number} index
 */
export async function showSlide(talk, index) {
  const { slides } = await read(await textOf(talk));
  if (slides[index]) go(slides[index].opens || PAGE_OF_TALK[talk], { talk, index });
}

const complain = (/** @type {Error} */ error) => showRefusal(error.message);
const paging = pager((index) => showSlide(history.state.talk, index).catch(complain));
const words = html("section");
const leave = html("button", { class: "button", "data-action": "end-presenting" }, "Leave");
const fullScreen = html("button", { class: "button", "data-action": "full-screen" }, "Full screen");
const foot = html("footer", {}, paging.element, fullScreen, leave);

async function followAddress() {
  const { talk, index } = history.state ?? {};
  const slides = talk ? (await read(await textOf(talk))).slides : [];
  if (history.state?.talk !== talk || history.state?.index !== index) return;
  const [slide, place] = [slides[index], one("#slide")];
  place.hidden = !slide;
  view.ahead = slides.slice(index + 1).find(({ opens }) => opens)?.opens ?? "";
  if (!slide) {
    delete document.body.dataset.slide;
    return place.replaceChildren();
  }
  document.body.dataset.slide = slide.opens ? "view" : "words";
  words.replaceChildren(...wordsOf(slide, "h1"), ...faultsOf(slide));
  if (!words.isConnected) place.replaceChildren(words, foot);
  paging.show(index, slides.length);
  pollSoon();
}

export const startShowing = () => window.addEventListener("dsuwb:address", () => followAddress().catch(complain));
