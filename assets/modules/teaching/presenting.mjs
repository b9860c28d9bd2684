// Presenting: the way in and out, and the dialog in which a lecturer chooses the chart and the controls.
import { html, onActions, withSubscripts } from "../dom.mjs";
import { change, view } from "../loop.mjs";
import { PANELS } from "../player/panels.mjs";
import { all, one } from "../page/elements.mjs";
import { focus } from "../page/focus.mjs";

/** @typedef {{name: string, label: string}} Option */

/** @type {{charts: Option[], groups: {title: string, controls: Option[]}[]}} */
export const offered = { charts: [], groups: [] };
/** @type {Map<string, {chart: string, controls: string[]}>} For each page, what was last chosen in the dialog. */
const chosen = new Map();

const dialog = () => /** @type {HTMLDialogElement} */ (one("#present-dialog"));

/**
 * @param {string} title
 * @param {"chart" | "controls"} kind
 * @param {Option[]} options
 * @param {(string | undefined)[]} ticked
 */
function fieldset(title, kind, options, ticked) {
  const type = kind === "chart" ? "radio" : "checkbox";
  const input = (/** @type {string} */ value) => html("input", { type, name: kind, value, checked: ticked.includes(value) && "" });
  return html("fieldset", {}, html("legend", {}, title), options.map(({ name, label }) => html("label", {}, input(name), html("span", {}, withSubscripts(label)))));
}

function openDialog() {
  const panels = one("#player").childElementCount ? PANELS.map(({ name, title }) => ({ name, label: title })) : [];
  const groups = offered.groups.map(({ title, controls }) => fieldset(title, "controls", controls, focus.controls));
  const charts = fieldset("Chart", "chart", [...panels, ...offered.charts], [all("main [data-chart]")[0]?.dataset.chart]);
  one("#present-choices").replaceChildren(charts, html("div", {}, groups));
  dialog().showModal();
}

function apply() {
  const ticked = (/** @type {string} */ kind) => all(`[name=${kind}]:checked`, dialog()).map((input) => input.getAttribute("value") ?? "");
  const values = { chart: ticked("chart")[0] ?? "", controls: ticked("controls") };
  chosen.set(view.page, values);
  change({ action: "present", values });
}

function leave() {
  if (document.fullscreenElement) document.exitFullscreen();
  change({ action: "end_presenting" });
  one("#main").focus({ preventScroll: true });
}

export function startPresenting() {
  onActions({
    present() {
      change({ action: "present", values: (!focus.lesson && chosen.get(view.page)) || {} });
      one("#main").focus({ preventScroll: true });
    },
    "choose-presented": openDialog,
    "full-screen": () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen?.()),
    "end-presenting": leave,
  });
  dialog().addEventListener("change", apply);
  // Before anything else sees the key, for Escape first closes whatever is open.
  const isBusy = () => document.querySelector("dialog[open], .menu[open], #tip:not([hidden]), [data-expanded]");
  window.addEventListener("keydown", ({ key }) => key === "Escape" && focus.mode === "present" && !isBusy() && leave(), true);
}
