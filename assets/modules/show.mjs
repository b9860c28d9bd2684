// Puts each part of a reply in its place.
import { noteMounted, showControls } from "./controls.mjs";
import { byId, html, setProps, withSubscripts } from "./dom.mjs";
import { change, view } from "./loop.mjs";
import { showFilm } from "./player/player.mjs";
import { showTables } from "./tables.mjs";
import { showProgress } from "./toolbar.mjs";
import { showSlots } from "./typed/slots.mjs";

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

function showLayout(slots, title) {
  noteMounted(Object.values(slots), true);
  for (const [slot, children] of Object.entries({ ...slots, cards: [] })) setProps(slot, { children });
  for (const slot of ["tables", "pins", "lesson"]) byId(slot).replaceChildren();
  for (const fold of document.querySelectorAll("[data-fold]")) fold.open = false;
  showFilm(null);
  controls = {};
  document.title = `${title} · dsuwb`;
  document.body.dataset.page = view.page;
  byId("side").scrollTop = 0;
}

function showLinks(carry) {
  for (const link of document.querySelectorAll(".top a")) {
    link.setAttribute("href", `${link.getAttribute("href").split("?")[0]}?${carry}`);
    if (link.dataset.page !== view.page) link.removeAttribute("aria-current");
    else if (!link.hasAttribute("aria-current")) {
      link.setAttribute("aria-current", "page");
      link.parentElement.scrollLeft = link.offsetLeft - link.parentElement.offsetLeft - 80;
    }
  }
}

function lessonCard(lesson) {
  const step = (lead, text) => html("p", {}, html("b", {}, `${lead} `), withSubscripts(text));
  const why = html("details", {}, html("summary", {}, "Why?"), html("p", {}, withSubscripts(lesson.why)));
  const head = html("header", {}, html("h2", {}, lesson.question), closeButton("End the lesson", () => change({ action: "end_lesson" })));
  return html("section", { class: "card" }, head, step("Move", lesson.move), step("Look for", lesson.look), why);
}

function showSummary(next) {
  if (next.lesson?.question !== byId("lesson").querySelector("h2")?.textContent) {
    byId("lesson").replaceChildren(...(next.lesson ? [lessonCard(next.lesson)] : []));
  }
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

function showResults({ charts, tables }) {
  for (const [name, { title, heading, tools, figure }] of Object.entries(charts)) {
    setProps({ role: "graph", name }, { figure });
    if (titles.get(name) !== title) {
      setProps({ role: "title", name }, { children: heading });
      setProps({ role: "tools", name }, { children: tools });
    }
    titles.set(name, title);
  }
  showTables(tables);
}

export function showReply(reply, userActed) {
  const parts = Object.fromEntries(Object.entries(reply.parts).map(([name, part]) => [name, part.content]));
  if (parts.layout) showLayout(parts.layout, reply.title);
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
    setProps("cards", { children: parts.cards });
  }
  if (parts.results) showResults(parts.results);
  if (parts.film) showFilm(parts.film);
  addNotices(reply.notices);
  showLinks(reply.carry);
  showProgress(reply.progress ?? { status: "none" });
  document.body.dataset.fresh = reply.fresh ?? true;
}

window.addEventListener("dsuwb:address", () => {
  byId("notices").replaceChildren();
  refusedNames = [];
  showRefusal("");
});
