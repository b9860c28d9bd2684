// Puts each part of a reply in its place.
import { noteMounted, showControls } from "./controls.mjs";
import { byId, html, setProps, withSubscripts } from "./dom.mjs";
import { change, changeDisplay, view } from "./loop.mjs";
import { showFilm } from "./player/player.mjs";
import { showTables } from "./tables.mjs";
import { showProgress } from "./toolbar.mjs";
import { drawInView, forgetFigures, showFigures } from "./charts/figures.mjs";
import { forgetFinding, showFinding } from "./page/finding.mjs";
import { focus, showFocus } from "./page/focus.mjs";
import { forgetPrediction, showLesson } from "./teaching/lesson.mjs";
import { showNavigation } from "./page/navigation.mjs";
import { afterNextFrame, finishPostponed } from "./charts/painting.mjs";
import { offered } from "./teaching/presenting.mjs";
import { showSlots } from "./page/slots.mjs";
import { summary } from "./page/summary.mjs";

export { summary };
let controls = {};
let refusedNames = [];

const closeButton = (label, onclick) => html("button", { class: "close", "aria-label": label, onclick }, "×");

export function addNotices(messages) {
  for (const message of messages) {
    const notice = html("div", { class: "notice", role: "status" }, html("span", {}, message), closeButton("Dismiss", () => notice.remove()));
    byId("notices").append(notice);
  }
}

export function showRefusal(message) {
  const content = message ? [html("span", {}, message), closeButton("Dismiss", () => showRefusal(""))] : [];
  byId("refusal").replaceChildren(...content);
}

export function showTrouble(message, isFinal) {
  if (isFinal) return showRefusal(message);
  showProgress({ status: "offline", text: "Reconnecting…", error: `${message} This page keeps trying, and will go on where it was.` });
}

function showLayout(slots, { title, focus: next }) {
  forgetFigures();
  forgetFinding();
  forgetPrediction();
  showFocus(next);
  window.scrollTo(0, 0);
  noteMounted(Object.values(slots), true);
  for (const [slot, children] of Object.entries({ ...slots, cards: [] })) setProps(slot, { children });
  for (const slot of ["tables", "pins"]) byId(slot).replaceChildren();
  for (const fold of document.querySelectorAll("[data-fold]")) fold.open = false;
  showFilm(null);
  controls = {};
  document.title = `${title} · dsuwb`;
  document.body.dataset.page = view.page;
  byId("side").scrollTop = 0;
}

function showSummary(next) {
  showLesson(next.lessonMoved);
  offered.groups = next.offeredControls;
  Object.assign(summary, next);
  const pins = next.pins.map(({ key, mark, label, name, isHidden }) => {
    const toggle = { title: "Hide or show this pin", "aria-pressed": String(!isHidden), onclick: () => changeDisplay("hide", name, !isHidden) };
    return html("span", { class: "pin" }, html("button", toggle, `${mark} `, withSubscripts(label)), closeButton("Remove this pin", () => change({ action: "unpin", name: key })));
  });
  const live = next.live ? html("span", { class: "pin live" }, html("span", {}, "━ Now: ", withSubscripts(next.live))) : "";
  byId("pins").replaceChildren(...(pins.length ? [html("b", {}, "Pinned"), ...pins, live] : []));
  byId("more").hidden = !next.moreRuns;
  byId("upload").hidden = !next.measured;
  byId("upload").textContent = next.measured?.channel_file ? "Your channel is in use…" : "Upload a channel…";
  byId("upload").classList.toggle("primary", Boolean(next.measured?.channel_file));
  byId("reset-all").disabled = !next.changed.length;
  byId("reset-all").textContent = next.changed.length ? `Reset all (${next.changed.length})` : "Reset all";
  byId("reset-all").title = next.changed.join(", ");
}

const titles = new Map();

function showResults({ charts, finding, tables, offeredCharts }, isFinal) {
  showFinding(finding, isFinal);
  offered.charts = offeredCharts;
  for (const [name, { title, heading, tools, verdict }] of Object.entries(charts)) {
    if (titles.get(name) !== title) {
      setProps({ role: "title", name }, { children: heading });
      setProps({ role: "tools", name }, { children: tools });
      if (verdict.length) setProps({ role: "verdict", name }, { children: verdict });
    }
    titles.set(name, title);
  }
  showTables(tables);
}

export function showReply(reply, userActed) {
  finishPostponed();
  const parts = Object.fromEntries(Object.entries(reply.parts).map(([name, part]) => [name, part.content]));
  const hasSameCards = !parts.layout && !parts.cards;
  if (hasSameCards && parts.results) showFigures(parts.results.charts);
  if (hasSameCards && drawInView()) afterNextFrame(() => showParts(reply, parts, userActed));
  else showParts(reply, parts, userActed);
  showProgress(reply.progress ?? { status: "none" });
  document.body.dataset.fresh = reply.fresh ?? true;
}

function showParts(reply, parts, userActed) {
  if (parts.layout) showLayout(parts.layout, reply);
  for (const [part, children] of Object.entries(parts).filter(([name]) => name.startsWith("fold:"))) {
    noteMounted(children, false);
    setProps({ role: "fold", name: part.slice("fold:".length) }, { children });
  }
  if (userActed || parts.layout) {
    refusedNames = reply.refusal?.names ?? [];
    showRefusal(reply.refusal?.message);
  }
  controls = parts.controls ?? controls;
  if (parts.controls || userActed) showControls(controls, refusedNames);
  showSlots(parts);
  if (parts.summary) showSummary(parts.summary);
  if (parts.cards) {
    titles.clear();
    forgetFigures();
    setProps("cards", { children: parts.cards });
    showFigures(parts.results.charts);
  }
  if (parts.results) showResults(parts.results, reply.progress.status === "done");
  if (parts.film) showFilm(parts.film);
  addNotices(reply.notices);
  showNavigation(focus.mode === "lesson" ? "lessons" : view.page, reply.carry);
  window.dispatchEvent(new Event("dsuwb:reply"));
}

window.addEventListener("dsuwb:address", () => {
  finishPostponed();
  byId("notices").replaceChildren();
  refusedNames = [];
  showRefusal("");
});
