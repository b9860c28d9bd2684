// On a phone the settings are a sheet at the foot of the screen, and a chart fits in above it.
import { onActions } from "../dom.mjs";
import { all, one } from "./elements.mjs";

/** @param {HTMLElement} card */
function heightInView(card) {
  const { top, bottom } = card.getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, 0);
}

function toggle() {
  const watched = all("main [data-chart]").sort((first, second) => heightInView(second) - heightInView(first))[0];
  const isOpen = document.body.classList.toggle("sheet-open");
  one("#settings-sheet").textContent = isOpen ? "Hide settings" : "Settings";
  one("#settings-sheet").ariaExpanded = String(isOpen);
  watched?.scrollIntoView();
}

export const startSheet = () => onActions({ "settings-sheet": toggle });
