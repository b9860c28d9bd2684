// The player's panels. Each builds its drawing for a film, and returns it with a function that shows a frame.
import { focus } from "../page/focus.mjs";
import { decibels, power, range, response } from "./film.mjs";
import { plot } from "./plot.mjs";

const RECENT_SYMBOLS = 120;

const sampleAxis = (window) => ({ span: [0, window - 1], title: "Sample of the window", ticks: range(4).map((tick) => Math.round((tick * (window - 1)) / 3)) });

function outputs(film) {
  const sizes = range(film.bits.shape[0]).map((symbol) => Math.sqrt(power(film.outputs.values, symbol))).filter(Number.isFinite);
  const typical = sizes.slice(-200).sort((one, other) => one - other)[Math.floor(Math.min(sizes.length, 200) * 0.9)] || 1;
  const reach = Math.max(2, Math.ceil(1.3 * typical));
  const axis = (title) => ({ span: [-reach, reach], title, ticks: [-reach, 0, reach] });
  const { node, layer } = plot(axis("Re y"), axis("Im y"), { square: true, width: focus.mode ? 260 : undefined });
  layer("guide").lines(range(65).map((step) => [Math.cos((step * Math.PI) / 32), Math.sin((step * Math.PI) / 32)]));
  const [plus, minus, newest] = ["dots first", "dots second", "dots newest"].map(layer);
  const point = (symbol) => [...film.outputs.row(symbol)];
  return {
    node,
    show(frame) {
      const end = film.frames.values[frame];
      const recent = range(Math.min(end, RECENT_SYMBOLS)).map((age) => end - 1 - age);
      plus.dots(recent.filter((symbol) => film.bits.values[symbol] > 0).map(point));
      minus.dots(recent.filter((symbol) => film.bits.values[symbol] < 0).map(point));
      newest.dots(recent.slice(0, 1).map(point));
    },
  };
}

function passage(film) {
  const users = 1 + Math.max(0, ...range(film.sources.shape[0]).map((term) => film.sources.row(term)[0]));
  const hasTone = !Number.isNaN(film.tone_mhz.values[0]);
  const named = Math.max(1, users / 5);
  const [noiseAt, toneAt] = [users + named * 0.6, users + named * 1.9];
  const ticks = [...range(users).filter((user) => user % Math.ceil(users / 8) === 0).map((user) => [user, user + 1]), [noiseAt, "noise"], ...(hasTone ? [[toneAt, "tone"]] : [])];
  const { node, layer } = plot(
    { span: [-0.6, (hasTone ? toneAt : noiseAt) + named * 0.6], title: "User (1 is ours)", ticks, bare: true },
    { span: [-50, 10], title: "Power in Re y (dB)", ticks: [-40, -20, 0] },
  );
  const [ours, others, echoes, rest] = ["bars first", "bars second", "bars third", "bars plain"].map(layer);
  return {
    node,
    show(frame) {
      const wanted = Math.max(film.gains.row(frame)[0] ** 2, 1e-30);
      const [now, echo] = [new Float64Array(users), new Float64Array(users)];
      range(film.sources.shape[0]).forEach((term) => {
        const [user, shift] = film.sources.row(term);
        (shift ? echo : now)[user] += film.leaks.row(frame)[2 * term] ** 2;
      });
      const level = (value) => decibels(value / wanted);
      ours.bars([[-0.2, 0]], 0.38);
      others.bars(range(users).slice(1).map((user) => [user - 0.2, level(now[user])]), 0.38);
      echoes.bars(range(users).map((user) => [user + 0.2, level(echo[user])]), 0.38);
      rest.bars([[noiseAt, level(film.noise_power.values[frame] / 2)], ...(hasTone ? [[toneAt, level(film.tone_power.values[frame] / 2)]] : [])], 0.5 * named);
    },
  };
}

function spectrum(film) {
  const [rate, tone] = [film.chip_rate_mhz.values[0], film.tone_mhz.values[0]];
  const frequencies = [...range(241).map((step) => -300 + 2.5 * step), ...(Number.isNaN(tone) ? [] : [tone])].sort((one, other) => one - other);
  const { node, layer } = plot(
    { span: [-300, 300], title: "Offset from the carrier (MHz)", ticks: [-200, 0, 200] },
    { span: [-50, 20], title: "Gain over the mean (dB)", ticks: [-40, -20, 0, 20] },
  );
  layer("line second dashed").lines([[tone, -50], [tone, 20]]);
  const curve = layer("line first");
  return {
    node,
    show(frame) {
      const weights = film.filters.row(frame);
      const mean = weights.reduce((sum, part) => sum + part * part, 0);
      curve.lines(frequencies.map((frequency) => [frequency, decibels(response(weights, frequency / rate) / mean)]));
    },
  };
}

/** A full-rank receiver has no T, so its filter stands in. */
function columns(film) {
  const window = film.filters.shape[1];
  const count = film.columns?.shape[1] ?? 1;
  const ticks = range(count).map((column) => [count - 1 - column, film.columns ? column + 1 : "w"]);
  const { node, layer } = plot(sampleAxis(window), { span: [0, count], title: film.columns ? "Column of T" : "Magnitude", ticks });
  const curves = layer("line first thin");
  const magnitudes = (frame, column) =>
    film.columns ? [...film.columns.row(frame).subarray(column * window, (column + 1) * window)] : range(window).map((sample) => Math.sqrt(power(film.filters.row(frame), sample)));
  return {
    node,
    show(frame) {
      const lines = range(count).map((column) => {
        const values = magnitudes(frame, column);
        const peak = Math.max(...values, 1e-30);
        return values.map((value, sample) => [sample, count - 1 - column + (0.88 * value) / peak]);
      });
      curves.lines(...lines);
    },
  };
}

function signature(film) {
  const window = film.signature.shape[0];
  const reach = 1.1 * Math.max(...film.signature.values.map(Math.abs));
  const bothParts = (parts) => {
    const size = reach * Math.hypot(...parts);
    return [1, -1].map((level, part) => range(window).map((sample) => [sample, level + parts[2 * sample + part] / size]));
  };
  const { node, layer } = plot(sampleAxis(window), { span: [-2, 2], title: "Amplitude", ticks: [[1, "Re"], [-1, "Im"]] });
  const [truth, estimate] = ["line plain thick", "line second thin"].map(layer);
  return {
    node,
    show(frame) {
      truth.lines(...bothParts(film.signatures?.row(frame) ?? film.signature.values));
      if (film.estimates) estimate.lines(...bothParts(film.estimates.row(frame)));
    },
  };
}

function learning(film) {
  const frames = [...film.frames.values];
  const point = (frame) => [frames[frame], decibels(film.sinr.values[frame])];
  const top = 10 * Math.max(1, Math.ceil(decibels(Math.max(...film.sinr.values)) / 10));
  const last = frames.at(-1);
  const { node, layer } = plot(
    { span: [0, last * 1.04], title: "Symbols received", ticks: [0, Math.round(last / 2), last] },
    { span: [top - 30, top], title: "SINR (dB)", ticks: range(4).map((tick) => top - 10 * tick) },
  );
  layer("guide").lines(range(frames.length).map(point));
  const [past, now] = ["line first", "dots newest"].map(layer);
  return {
    node,
    show(frame) {
      past.lines(range(frame + 1).map(point));
      now.dots([point(frame)]);
    },
  };
}

export const PANELS = [
  { name: "outputs", title: "The output y", build: outputs, note: `The last ${RECENT_SYMBOLS} outputs: blue if +1 was sent, orange if −1. The cost pulls them to the circle; only Re y decides.` },
  { name: "passage", title: "What gets through", build: passage, note: "Relative to our symbol (blue): the others' symbols (orange), and the ISI from each user's earlier and later ones (green)." },
  { name: "spectrum", title: "Frequency response", build: spectrum, note: "The middle of the band. With a tone (dashed), watch a notch form on it, unless v is well below 1." },
  { name: "columns", title: "The transformation", build: columns, note: "The magnitude of up to eight columns of T, each on its own scale. Without a T, the filter w itself." },
  { name: "signature", title: "The signature", build: signature, note: "A blind estimate (orange) starts as the bare code and closes on the truth (grey)." },
  { name: "learning", title: "SINR of this run", build: learning, note: "One run is far rougher than the mean on the convergence page." },
];
