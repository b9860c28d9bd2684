// Takes the student's prediction, and uncovers the answer once the lesson's move has been made as well.
import { onActions, onClick } from "../dom.mjs";
import { change } from "../loop.mjs";
import { all, one } from "../page/elements.mjs";

const VERDICTS = { right: "Your prediction was right:", wrong: "Not quite. The answer is:" };

let hasMoved = false;
/** @type {"right" | "wrong" | undefined} */
let predicted;

function uncover() {
  const card = document.querySelector("#lesson");
  if (!card || card.classList.contains("answered") || !hasMoved) return;
  one("#verdict").textContent = predicted ? `${VERDICTS[predicted]} “${one("[data-choice=right]").textContent}”.` : "Pick your prediction above to see the explanation.";
  if (!predicted) return;
  card.classList.add("answered", predicted);
  for (const choice of all("[data-choice]")) choice.ariaDisabled = "true";
  bringVerdictIntoView();
}

/** Beside the chart, the card scrolls by itself. On a phone the page scrolls, under a chart that stays put. */
function bringVerdictIntoView() {
  const behavior = matchMedia("(prefers-reduced-motion: reduce)").matches ? "instant" : "smooth";
  if (getComputedStyle(one("main")).position !== "sticky") return one("#side").scrollTo({ top: one(".attempt").offsetTop - 12, behavior });
  scrollBy({ top: one("#verdict").getBoundingClientRect().top - one("main").offsetHeight - 12, behavior });
}

export function forgetPrediction() {
  [hasMoved, predicted] = [false, undefined];
}

/** @param {boolean} isAtTarget */
export function showLesson(isAtTarget) {
  hasMoved ||= isAtTarget;
  uncover();
}

export function startLessons() {
  onActions({ "end-lesson": () => change({ action: "end_lesson" }) });
  onClick("choice", (/** @type {"right" | "wrong"} */ outcome, /** @type {HTMLElement} */ chosen) => {
    if (chosen.ariaDisabled) return;
    for (const choice of all("[data-choice]")) choice.ariaPressed = String(choice === chosen);
    predicted = outcome;
    uncover();
  });
}
