// Shows the band of the curve that is pointed at.
import { all, around } from "../page/elements.mjs";

/** @typedef {HTMLElement & Record<string, any>} Plot */

// A style rule, unlike a change to the figure, costs no redraw and outlasts the next one.
const rules = document.head.appendChild(document.createElement("style"));

/** @param {string} series */
export function showBand(series) {
  const plots = /** @type {Plot[]} */ (all("main .js-plotly-plot"));
  const ids = plots.flatMap((plot) => plot.layout?.meta?.bands?.[series] ?? []);
  const text = ids.map((id) => `.trace${id} { opacity: 1 !important; }`).join("");
  if (rules.textContent !== text) rules.textContent = text;
}

export function showBandsOfNames() {
  let wasOnName = false;
  // This comes after Plotly has reported that the mouse left a curve; "pointerover" would come before.
  document.addEventListener("mouseover", (event) => {
    const named = around(event, "[data-series]")?.dataset.series;
    if (named || wasOnName) showBand(named ?? "");
    wasOnName = Boolean(named);
  });
}
