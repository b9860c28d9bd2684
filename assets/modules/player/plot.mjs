// A bare SVG plot. A frame changes only a few paths, which Plotly could not do sixty times a second.
import { svg } from "../dom.mjs";

const label = (text, x, y, more = {}) => svg("text", { x, y, "text-anchor": "middle", ...more }, String(text).replace("-", "−"));

function scale([low, high], start, end) {
  return (value) => start + (end - start) * Math.min(Math.max((value - low) / (high - low), 0), 1);
}

/** Each axis is {span, title, ticks}, and a tick is a value or [value, text]. */
export function plot(xAxis, yAxis, { square = false, width = 340, height = 250 } = {}) {
  const box = { left: yAxis.title ? 48 : 24, right: width - 12, top: 8, bottom: height - (xAxis.title ? 42 : 22) };
  const inset = square ? (box.right - box.left - (box.bottom - box.top)) / 2 : 0;
  const [left, right] = [box.left + inset, box.right - inset];
  const [x, y] = [scale(xAxis.span, left, right), scale(yAxis.span, box.bottom, box.top)];
  const ticks = (axis) => axis.ticks.map((tick) => (Array.isArray(tick) ? tick : [tick, tick]));
  const grid = [
    ...(xAxis.bare ? [] : ticks(xAxis).map(([value]) => `M${x(value)},${box.top}V${box.bottom}`)),
    ...ticks(yAxis).map(([value]) => `M${left},${y(value)}H${right}`),
  ];
  const node = svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${yAxis.title} against ${xAxis.title}` },
    svg("path", { class: "grid", d: grid.join("") }),
    ticks(xAxis).map(([value, text]) => label(text, x(value), box.bottom + 16)),
    ticks(yAxis).map(([value, text]) => label(text, left - 6, y(value) + 4, { "text-anchor": "end" })),
    label(xAxis.title, (left + right) / 2, height - 6),
    label(yAxis.title, 0, 0, { transform: `translate(${left - 36},${(box.top + box.bottom) / 2}) rotate(-90)` }),
  );
  const at = ([across, up]) => `${x(across).toFixed(1)},${y(up).toFixed(1)}`;
  const finite = (points) => points.filter((point) => !point.some(Number.isNaN));

  /** Adds a path, and returns the ways to redraw it. */
  function layer(kind) {
    const path = node.appendChild(svg("path", { class: kind }));
    const draw = (pieces) => path.setAttribute("d", pieces.join(""));
    return {
      lines: (...lines) => draw(lines.flatMap((points) => finite(points).map((point, index) => (index ? "L" : "M") + at(point)))),
      dots: (points) => draw(finite(points).map((point) => `M${at(point)}h0`)),
      bars: (points, breadth) =>
        draw(finite(points).map(([across, up]) => `M${x(across - breadth / 2)},${box.bottom}V${y(up).toFixed(1)}H${x(across + breadth / 2)}V${box.bottom}Z`)),
    };
  }

  return { node, layer, x, y };
}
