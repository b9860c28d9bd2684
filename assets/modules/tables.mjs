// Tables are redrawn several times a second, so they are plain elements and not components.
import { byId, html, math, svg, withSubscripts } from "./dom.mjs";
import { markTerms } from "./teaching/glossary.mjs";

/** Typesets the polynomials of Table II, which need only powers and one subscript. */
function formula(text) {
  const leaf = (token) => math(/\d/.test(token) ? "mn" : /[a-z]/i.test(token) ? "mi" : "mo", { stretchy: "false" }, token.replace("-", "−"));
  const terms = [...text.matchAll(/(\d+|.)(?:\^(\d)|_([a-z]+))?/g)].map(([, base, power, index]) =>
    power || index ? math(power ? "msup" : "msub", {}, leaf(base), leaf(power ?? index)) : leaf(base),
  );
  return math("math", {}, terms);
}

function swatch({ color, dash, width }) {
  const line = { x1: 0, x2: 28, y1: 5, y2: 5, stroke: color, "stroke-width": width + 0.4, "stroke-dasharray": dash !== "solid" && dash };
  return svg("svg", { class: "swatch", width: 28, height: 10, "aria-hidden": "true" }, svg("line", line));
}

function content(cell) {
  if (cell.formula) return formula(cell.text);
  if (cell.href) return html("a", { href: cell.href, class: cell.tone && `tone ${cell.tone}` }, cell.text);
  if (cell.adopts) return html("button", { class: "button", "data-adopt": JSON.stringify(cell.adopts) }, cell.text);
  return html("span", { class: cell.tone && `tone ${cell.tone}` }, withSubscripts(cell.text));
}

const againstPin = ({ text, tone, title }) => html("span", { class: `against-pin tone ${tone}`, title }, text);

const cellOf = (cell) =>
  html("td", {}, cell.line && swatch(cell.line), content(cell), cell.detail && html("small", {}, withSubscripts(cell.detail)), cell.pins?.map(againstPin));

/** Replaces only what has changed, so that a button keeps its focus and a table its scroll position. */
function update(parent, fresh, depth) {
  fresh.forEach((node, index) => {
    const old = parent.children[index];
    if (!old) parent.append(node);
    else if (old.isEqualNode(node)) return;
    else if (depth && old.cloneNode().isEqualNode(node.cloneNode()) && node.matches("section, details, div, table, tbody, tr")) update(old, [...node.children], depth - 1);
    else old.replaceWith(node);
  });
  while (parent.children.length > fresh.length) parent.lastElementChild.remove();
}

export function showTables(tables) {
  const cards = tables
    .filter((table) => table.rows.length)
    .map(({ name, title, columns, rows, caption, folded, open }) => {
      const head = html("thead", {}, html("tr", {}, columns.map((column) => (column ? html("th", { scope: "col" }, column) : html("td")))));
      const body = html("tbody", {}, rows.map((row) => html("tr", {}, row.map(cellOf))));
      const table = html("div", { class: "scroll", tabindex: 0 }, html("table", {}, head, body));
      const [heading, note] = [html("h2", {}, withSubscripts(title)), html("p", { class: "note" }, caption)];
      if (!folded) return html("section", { class: "card", "data-table": name }, heading, table, note);
      return html("details", { class: "card", "data-table": name, open: open && "" }, html("summary", {}, heading), table, note);
    });
  cards.forEach(markTerms);
  update(byId("tables"), cards, 5);
}
