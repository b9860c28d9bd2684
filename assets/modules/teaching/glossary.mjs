// Marks the glossary's terms in text, and explains anything with a data-term on hover, focus or tap.
import { html, withSubscripts } from "../dom.mjs";
import { around, one } from "../page/elements.mjs";

/** @typedef {{name: string, stands_for: string, meaning: string, spellings: string[]}} Term */

const HOVER_DELAY_MS = 250;
const GAP = 8;

/** @type {Map<string, Term>} By name and by each spelling, in lower case. */
const terms = new Map();
let spellings = /$^/g;
/** @type {HTMLElement | null} */
let explained = null;
let timer = 0;

/** @param {string} text */
const termFor = (text) => terms.get(text.toLowerCase());

/**
 * Marks each term where it first occurs in a section. The element must not be one whose children React draws.
 * @param {Element} element
 */
export function markTerms(element) {
  const section = element.closest("section, #about") ?? element;
  const marked = new Set([...section.querySelectorAll("[data-term]")].map((other) => other.getAttribute("data-term")));
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) texts.push(/** @type {Text} */ (walker.currentNode));
  for (const text of texts.filter((node) => !node.parentElement?.closest("math, a, button, [data-term]"))) {
    const pieces = text.data.split(spellings).map((piece, index) => {
      const term = index % 2 ? termFor(piece) : undefined;
      if (!term || marked.has(term.name)) return piece;
      marked.add(term.name);
      return html("span", { class: "term", tabindex: 0, "data-term": term.name }, piece);
    });
    if (pieces.length > 1) text.replaceWith(...pieces);
  }
}

function hide() {
  clearTimeout(timer);
  explained = null;
  one("#tip").hidden = true;
}

function place() {
  if (!explained?.isConnected) return hide();
  const [tip, word] = [one("#tip"), explained.getBoundingClientRect()];
  const { offsetWidth: width, offsetHeight: height } = tip;
  // Under a control's name lies its slider, which the tip must not cover.
  const prefersAbove = explained.matches(".name *") || word.bottom + GAP + height > innerHeight;
  tip.style.left = `${Math.max(GAP, Math.min(word.left, document.documentElement.clientWidth - width - GAP))}px`;
  tip.style.top = `${prefersAbove && word.top > height + GAP ? word.top - height - GAP : word.bottom + (explained.matches(".name *") ? 3 : 1) * GAP}px`;
}

/** @param {HTMLElement} element */
function show(element) {
  hide();
  const term = termFor(element.dataset.term ?? "");
  if (!term) return;
  const { setting, help } = element.dataset;
  one("#tip").replaceChildren(
    html("b", {}, withSubscripts(term.name)),
    html("i", {}, term.stands_for),
    html("p", {}, withSubscripts(term.meaning)),
    help ? html("p", {}, withSubscripts(help)) : "",
    setting ? html("small", {}, `In links and commands: ${setting}`) : "",
  );
  one("#tip").hidden = false;
  explained = element;
  if (element.contains(document.activeElement)) document.activeElement?.setAttribute("aria-describedby", "tip");
  place();
}

export function startGlossary() {
  /** @type {Term[]} */
  const glossary = JSON.parse(one("#tip").dataset.terms ?? "[]");
  for (const term of glossary) for (const text of [term.name, ...term.spellings]) terms.set(text.toLowerCase(), term);
  // The longest first, so that JIO-RLS is one term and not two.
  const words = glossary.flatMap((term) => term.spellings).sort((first, second) => second.length - first.length);
  const escaped = words.map((word) => word.replace(/[.*+?^${}()|[\]\\]/g, "\\$&"));
  spellings = new RegExp(`(?<![\\w-])(${escaped.join("|")})(?![\\w-])`, "gi");

  document.addEventListener("pointerover", (event) => {
    if (event.pointerType === "touch") return;
    const element = around(event, "[data-term]");
    if (element && element === explained) return clearTimeout(timer);
    if (!element && explained?.matches(":focus-visible, :has(:focus-visible)")) return;
    hide();
    if (element) timer = setTimeout(show, HOVER_DELAY_MS, element);
  });
  for (const kind of ["focusin", "click"]) {
    document.addEventListener(kind, (event) => {
      const element = around(event, "[data-term]");
      if (element) show(element);
      else hide();
    });
  }
  document.addEventListener("keydown", ({ key }) => key === "Escape" && hide());
  document.addEventListener("scroll", () => explained && place(), true);
  window.addEventListener("dsuwb:address", hide);
}
