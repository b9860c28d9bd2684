// The paper's block diagram, with this run's dimensions and values.
import { svg } from "../dom.mjs";
import { signed } from "./film.mjs";

const text = (content, x, y, kind) => svg("text", { x, y, class: kind, "text-anchor": "middle" }, content);

const block = (x, y, width, name, detail) => [
  svg("rect", { x, y, width, height: 46, rx: 8, class: "block" }),
  text(name, x + width / 2, y + 20, "name"),
  text(detail, x + width / 2, y + 37),
];

/** A wire that ends in an arrowhead, pointing right or up. */
const wire = (path, up) => svg("path", { class: "wire", d: `${path}${up ? "m-4,7l4,-7l4,7" : "m-7,-4l7,4l-7,4"}` });

/** What guides the adaptation. */
function guideOf(film) {
  const settings = new URLSearchParams(location.search);
  if (settings.get("inside.receiver")?.startsWith("trained_")) return { name: "Training", detail: "then its own decisions", symbol: "b", aim: "fits y to b" };
  if (settings.get("signature") === "known" && film.signature_error?.values[0] < 1e-6) {
    return { name: "Known signature", detail: "lent, not estimated", symbol: "p", aim: "holds the gain on p" };
  }
  return { name: "Blind estimator", detail: "knows only the code", symbol: "p̂", aim: "holds the gain on p̂", listens: true };
}

export function diagram(film) {
  const [window, rank] = [film.filters.shape[1], film.rank.values[0]];
  const { name, detail, symbol: reference, aim, listens } = guideOf(film);
  const filters = rank
    ? [block(130, 14, 170, "Transformation T", `${window} × ${rank}`), wire("M300,37H400"), text("r̄", 350, 28, "symbol"), text(`${rank} × 1`, 350, 55), block(400, 14, 170, "Reduced filter w̄", `${rank} × 1`), wire("M430,92V76H260V60", true)]
    : [block(130, 14, 440, "Filter w", `${window} × 1`)];
  const [output, decision] = [text("", 640, 55), text("", 910, 55)];
  const node = svg(
    "svg",
    { viewBox: "0 0 960 146", class: "diagram", role: "img", "aria-label": "Block diagram of the receiver" },
    [wire("M10,37H130"), text("r", 40, 28, "symbol"), text(`${window} × 1`, 40, 55), ...(listens ? [wire("M90,37V115H130")] : [])],
    filters.flat(),
    [wire("M570,37H730"), text("y", 640, 28, "symbol"), output, ...block(730, 14, 130, "Decision", "sign Re y")],
    [wire("M860,37H950"), text("bit", 910, 28), decision],
    [...block(130, 92, 170, name, detail), wire("M300,115H400"), text(reference, 350, 106, "symbol"), text(reference === "b" ? "±1" : `${window} × 1`, 350, 133)],
    [...block(400, 92, 170, "Adaptation", aim), wire("M510,92V60", true), svg("path", { class: "wire", d: "M708,37V115H570m7,-4l-7,4l7,4" })],
  );
  return {
    node,
    show(frame) {
      const symbol = film.frames.values[frame] - 1;
      const [re, im] = symbol < 0 ? [NaN, NaN] : film.outputs.row(symbol);
      output.textContent = Number.isFinite(re) ? `${signed(re, 2)} ${im < 0 ? "−" : "+"} ${signed(Math.abs(im), 2)}j` : "";
      decision.textContent = Number.isFinite(re) ? `${re < 0 ? "−1" : "+1"}, ${re * film.bits.values[symbol] > 0 ? "right" : "wrong"}` : "";
    },
  };
}
