// Puts each part of a reply in its place.
import { noteMounted, showControls } from "./controls.mjs";
import { byId, html, setProps, withSubscripts } from "./dom.mjs";
import { change, view } from "./loop.mjs";
import { showFilm } from "./player/player.mjs";
import { showTables } from "./tables.mjs";
import { showProgress } from "./toolbar.mjs";
import { fitCards, forgetFigures, showFigure } from "./charts/figures.mjs";
import { focus, showFocus } from "./page/focus.mjs";
import { forgetPrediction, showLesson } from "./teaching/lesson.mjs";
import { showNavigation } from "./page/navigation.mjs";
import { afterNextFrame, chartsInView, finishPostponed } from "./charts/painting.mjs";
import { offered } from "./teaching/presenting.mjs";
import { showSlots } from "./page/slots.mjs";

export let summary = {};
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
  forgetFigures(document.body.dataset.page === view.page && focus.lesson === next.lesson);
  forgetPrediction();
  showFocus(next);
  window.scrollTo(0, 0);
  noteMounted(Object.values(slots), true);
  for (const [slot, children] of Object.entries({ ...slots, cards: [] })) setProps(slot, { children });
  for (const slot of ["finding", "tables", "pins"]) byId(slot).replaceChildren();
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
  summary = next;
  const pins = next.pins.map(({ key, mark, label }) =>
    html("span", { class: "pin" }, html("span", {}, `${mark} `, withSubscripts(label)), closeButton("Remove this pin", () => change({ action: "unpin", name: key }))),
  );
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

function showResults({ charts, finding, tables, offeredCharts }, drawn) {
  byId("finding").replaceChildren(...(finding ? [html("p", {}, withSubscripts(finding))] : []));
  offered.charts = offeredCharts;
  for (const [name, { title, heading, tools, verdict, figure }] of Object.entries(charts)) {
    if (!drawn.includes(name)) showFigure(name, figure);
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
  const drawn = parts.layout || parts.cards ? [] : chartsInView().filter((name) => parts.results?.charts[name]);
  for (const name of drawn) showFigure(name, parts.results.charts[name].figure);
  if (drawn.length) afterNextFrame(() => showParts(reply, parts, userActed, drawn));
  else showParts(reply, parts, userActed, drawn);
  showProgress(reply.progress ?? { status: "none" });
  document.body.dataset.fresh = reply.fresh ?? true;
}

function showParts(reply, parts, userActed, drawn) {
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
    setProps("cards", { children: fitCards(parts.cards) });
  }
  if (parts.results) showResults(parts.results, drawn);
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
