// What a published slide shows beside its words, with a slider over the runs that were computed ahead.
import { html, theme, withSubscripts } from "../dom.mjs";
import { one } from "../page/elements.mjs";
import { showFocus } from "../page/focus.mjs";
import { showFilm } from "../player/player.mjs";
import { figureIn } from "../teaching/figure.mjs";
import { chartIn } from "./chart.mjs";

/**
 * As dsuwb/web/handout/exhibits.py writes them.
 * @typedef {{text: string, note: string, heading?: string, pins?: string[], figures?: Record<string, import("../charts/fitting.mjs").Figure>, film?: object}} Stop
 * @typedef {{control: string, chart: string, start: number, stops: Stop[]}} Slider
 */

const player = html("div", { id: "player" });
const computedAhead = (/** @type {string} */ more) => html("p", { class: "note ahead" }, `Computed ahead by dsuwb: nothing is simulated here. ${more}`);

/** @param {Slider} slider */
function showStops({ control, chart, start, stops }) {
  showFocus({ mode: "present", charts: [chart], controls: [], lesson: "" });
  const [heading, pins, box, note, value] = [html("h2"), html("p", { class: "note" }), html("div", { class: "graph" }), html("p", { class: "finding" }), html("b")];
  const input = html("input", { type: "range", min: 0, max: stops.length - 1, value: start, "aria-label": control });
  const leafing = html("div", { class: "leafing" }, html("label", {}, html("span", {}, withSubscripts(`${control} `), value), input));
  const hasCurves = stops[start].figures?.light.data.some((trace) => trace.showlegend);
  const hint = [stops.length > 1 && `The slider has ${stops.length} stored runs.`, hasCurves && "Press a curve's name to hide it."];
  one("#stage").replaceChildren(heading, pins, box, player, stops.length > 1 ? leafing : "", note, computedAhead(hint.filter(Boolean).join(" ")));
  const drawChart = chartIn(box);

  function draw() {
    const stop = stops[input.valueAsNumber];
    value.textContent = input.ariaValueText = stop.text;
    heading.replaceChildren(...withSubscripts(stop.heading ?? (stop.film ? "" : "This chart has nothing to show here.")));
    pins.replaceChildren(...withSubscripts(stop.pins?.length ? `Pinned: ${stop.pins.join("   ")}` : ""));
    note.replaceChildren(...withSubscripts(stop.note));
    box.hidden = !stop.figures;
    showFilm(stop.film ?? null);
    if (stop.figures) drawChart(stop.figures[theme()], stop.heading ?? "");
  }
  input.addEventListener("input", draw);
  draw();
}

/** @param {Slider | {figure: import("../teaching/figure.mjs").Figure} | undefined} exhibit */
export function showOnStage(exhibit) {
  if (player.isConnected) showFilm(null);
  one("#stage").replaceChildren();
  if (!exhibit) return;
  if ("stops" in exhibit) return showStops(exhibit);
  const element = html("div", { "data-figure": "" });
  one("#stage").replaceChildren(html("div", { class: "exhibit" }, element), computedAhead(""));
  figureIn(element, exhibit.figure);
}
