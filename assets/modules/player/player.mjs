// Plays one run. The whole film is in the browser, so playing and scrubbing ask the server for nothing.
import { byId, html } from "../dom.mjs";
import { focus } from "../page/focus.mjs";
import { markTerms } from "../teaching/glossary.mjs";
import { diagram } from "./diagram.mjs";
import { decibels, decodeFilm, signed } from "./film.mjs";
import { PANELS } from "./panels.mjs";

const FRAMES_A_SECOND = 30;
const SAVED_AS = { svg: "Figure as SVG", png: "Figure as PNG", csv: "The run's SINR as CSV", json: "All frames as JSON", mat: "All frames as MATLAB .mat" };

let film = null;
let drawings = [];
let position = 0;
let animation = null;

const lastFrame = () => film.frames.values.length - 1;
const button = (id, label, onclick, kind = "") => html("button", { id, class: `button ${kind}`, onclick }, label);
const playButton = button("play", "Play", () => (animation ? pause() : play()), "primary");
const scrubber = html("input", { id: "scrubber", type: "range", min: 0, "aria-label": "Symbols received", oninput: () => jump(Number(scrubber.value)) });
const readOut = html("output", { id: "read-out", "aria-live": "off" });
const back = button("step-back", "‹ Back", () => jump(Math.floor(position) - 1));
const forward = button("step-forward", "Step ›", () => jump(Math.floor(position) + 1));
const transport = html("div", { class: "card transport" }, playButton, back, forward, scrubber, readOut);

function draw() {
  const frame = Math.floor(position);
  for (const drawing of drawings) drawing.show(frame);
  const [symbols, sinr] = [film.frames.values[frame], film.sinr.values[frame]];
  scrubber.value = frame;
  scrubber.setAttribute("aria-valuetext", `${symbols} symbols`);
  readOut.textContent = `Symbol ${symbols} · SINR ${sinr > 0 ? signed(decibels(sinr), 1) : "–"} dB · gain ${signed(film.gains.row(frame)[0], 2)}`;
}

function pause() {
  cancelAnimationFrame(animation);
  animation = null;
  playButton.textContent = "Play";
}

function jump(frame) {
  pause();
  position = Math.min(Math.max(frame, 0), lastFrame());
  draw();
}

function play() {
  if (position >= lastFrame()) position = 0;
  playButton.textContent = "Pause";
  let before;
  animation = requestAnimationFrame(function advance(now) {
    const shown = Math.floor(position);
    position = Math.min(position + (Math.min(now - (before ?? now), 100) * FRAMES_A_SECOND) / 1000, lastFrame());
    before = now;
    if (Math.floor(position) !== shown) draw();
    if (position < lastFrame()) animation = requestAnimationFrame(advance);
    else pause();
  });
}

function card({ name, title, note }, drawing) {
  const saves = Object.entries(SAVED_AS).map(([kind, label]) => html("button", { "data-save": kind }, label));
  const menu = html("details", { class: "menu" }, html("summary", {}, "Save"), html("div", {}, saves));
  const figure = html("div", { class: "scroll" }, drawing.node);
  return html("section", { class: "card", "data-chart": name }, html("header", {}, html("h2", {}, title), menu), figure, note && html("p", { class: "note" }, note));
}

/** A new film keeps the position, so that a slider shows its effect at the same moment of the run. */
export function showFilm(encoded) {
  const isFirst = film === null;
  film = encoded && decodeFilm(encoded);
  if (!film) {
    pause();
    return byId("player").replaceChildren();
  }
  const panels = [{ name: "diagram", title: "The receiver", build: diagram }, ...PANELS].filter(({ name }) => !focus.mode || focus.charts.includes(name));
  drawings = panels.map(({ build }) => build(film));
  const cards = html("div", { class: "panels" }, panels.map((panel, index) => card(panel, drawings[index])));
  cards.querySelectorAll(".note").forEach(markTerms);
  byId("player").hidden = !panels.length;
  if (isFirst) byId("player").replaceChildren(transport, cards);
  else byId("player").lastChild.replaceWith(cards);
  scrubber.max = lastFrame();
  position = focus.mode === "lesson" ? lastFrame() : isFirst ? 0 : Math.min(position, lastFrame());
  draw();
  if (isFirst && focus.mode !== "lesson" && !matchMedia("(prefers-reduced-motion: reduce)").matches) play();
}
