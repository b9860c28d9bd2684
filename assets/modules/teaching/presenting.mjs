// Presenting: the way in and out, and the dialog in which a lecturer chooses the chart and the controls.
import { html, onActions, withSubscripts } from "../dom.mjs";
import { change, go, view } from "../loop.mjs";
import { PANELS } from "../player/panels.mjs";
import { all, one } from "../page/elements.mjs";
import { focus } from "../page/focus.mjs";
import { PAGE_OF_TALK } from "../talks/store.mjs";

/** @typedef {{name: string, label: string}} Option */

/** @type {{charts: Option[], groups: {title: string, controls: Option[]}[]}} */
export const offered = { charts: [], groups: [] };
/** @type {Map<string, {chart: string, controls: string[]}>} For each page, what was last chosen in the dialog. */
const chosen = new Map();
let lastOffer = "";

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

function fillDialog() {
  const panels = one("#player").childElementCount ? PANELS.map(({ name, title }) => ({ name, label: title })) : [];
  const [few, ...others] = offered.groups.map(({ title, controls }) => fieldset(title, "controls", controls, focus.controls));
  const charts = fieldset("Chart", "chart", [...panels, ...offered.charts], [focus.charts[0] || all("main [data-chart]")[0]?.dataset.chart]);
  const more = html("details", {}, html("summary", {}, "All other controls"), html("div", {}, others));
  one("#present-choices").replaceChildren(charts, few ?? "", more);
}

function apply() {
  const ticked = (/** @type {string} */ kind) => all(`[name=${kind}]:checked`, dialog()).map((input) => input.getAttribute("value") ?? "");
  const values = { chart: ticked("chart")[0] ?? "", controls: ticked("controls") };
  chosen.set(view.page, values);
  change({ action: "present", values });
}

/** The few controls that matter follow the chart, so the dialog is filled anew when a reply has settled them. */
function onReply() {
  const offer = JSON.stringify(offered.groups[0]?.controls.map(({ name }) => name).sort());
  if (dialog().open && offer !== lastOffer && document.activeElement?.matches("[name=chart]")) {
    fillDialog();
    one("[name=chart]:checked").focus();
  }
  lastOffer = offer;
}

function leave() {
  if (document.fullscreenElement) document.exitFullscreen();
  if (history.state?.talk) go(PAGE_OF_TALK[history.state.talk]);
  else change({ action: "end_presenting" });
  one("#main").focus({ preventScroll: true });
}

export function startPresenting() {
  onActions({
    present() {
      change({ action: "present", values: (!focus.lesson && chosen.get(view.page)) || {} });
      one("#main").focus({ preventScroll: true });
    },
    "choose-presented"() {
      fillDialog();
      dialog().showModal();
    },
    "full-screen": () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen?.()),
    "end-presenting": leave,
  });
  dialog().addEventListener("change", apply);
  window.addEventListener("dsuwb:reply", onReply);
  // Before anything else sees the key, for Escape first closes whatever is open.
  const isBusy = () => document.querySelector("dialog[open], .menu[open], #tip:not([hidden]), [data-expanded]");
  window.addEventListener("keydown", ({ key }) => key === "Escape" && (focus.mode === "present" || history.state?.talk) && !isBusy() && leave(), true);
}
