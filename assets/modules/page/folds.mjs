// Folded tables and charts. Which of them are open is kept in the address.
import { onClick } from "../dom.mjs";
import { changeDisplay } from "../loop.mjs";
import { around } from "./elements.mjs";

export function startFolds() {
  onClick("unfold", (/** @type {string} */ name, /** @type {HTMLElement} */ button) => changeDisplay("open", name, button.ariaExpanded !== "true"));
  document.addEventListener("click", (event) => {
    const table = around(event, "[data-table] > summary")?.parentElement;
    if (table) changeDisplay("open", table.dataset.table, !table.hasAttribute("open"));
  });
}
