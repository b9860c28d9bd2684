// The list of a talk's slides. The viewer's own can be edited; the one that ships can be copied into it.
import { filePicker, html } from "../dom.mjs";
import { go } from "../loop.mjs";
import { showRefusal } from "../show.mjs";
import { download } from "../dialogs/transfers.mjs";
import { all, one } from "../page/elements.mjs";
import { publish } from "./publishing.mjs";
import { faultsOf, showSlide, wordsOf } from "./showing.mjs";
import { PAGE_OF_TALK, STORED_AS, append, canUndo, keep, markdownOf, read, readFile, remember, textOf, undo, write } from "./store.mjs";

/** @typedef {import("./store.mjs").Talk} Talk */
/** @typedef {import("./store.mjs").Slide} Slide */

/** @type {Record<string, string>} */
const FILE_NAMES = { own: "talk", paper: "the-paper-in-ten-minutes" };
const HOW_TO_START = "No slides yet. On any page with a chart, press “Add to talk”. Or open a Markdown file, in which each # heading starts a slide.";
const WHERE_KEPT = "This browser keeps your talk. Save it to have a file of it.";

const progress = html("div");
const complain = (/** @type {Error} */ error) => showRefusal(error.message);
const place = () => all("[data-talk]")[0];

/**
 * @param {string} label
 * @param {() => Promise<unknown> | unknown} act
 * @param {Record<string, unknown>} attributes
 */
const button = (label, act, attributes = {}) => html("button", { class: "button", onclick: () => Promise.resolve().then(act).catch(complain), ...attributes }, label);

/**
 * @param {Talk} talk
 * @param {(slides: import("./store.mjs").Source[]) => void} rearrange
 * @param {string} focused A selector, for the keyboard's place afterwards.
 */
async function edit(talk, rearrange, focused) {
  const slides = [...talk.slides];
  rearrange(slides);
  await keep({ ...talk, slides });
  await draw();
  (all(`.talk ${focused}:enabled`)[0] ?? one("#main")).focus();
}

/** What typing can change besides the words: a caption may gain a link, or a heading that starts a slide. */
const outline = (/** @type {Talk} */ { slides, notices }) => JSON.stringify([notices, slides.map(({ opens, faults }) => [opens, faults])]);

/**
 * @param {Talk} talk
 * @param {number} index
 */
function fields(talk, index) {
  const field = (/** @type {string} */ tag, /** @type {"title" | "caption" | "view"} */ name, /** @type {string} */ label, /** @type {string} */ placeholder) => {
    let isRemembered = false;
    const input = html(tag, { name, placeholder, "aria-label": `${label} of slide ${index + 1}` });
    input.value = talk.slides[index][name];
    const store = () => {
      if (!isRemembered) remember();
      [isRemembered, talk.slides[index][name]] = [true, input.value];
      one("#undo").removeAttribute("disabled");
      write(talk);
    };
    const reread = async () => outline(await read(markdownOf(talk))) !== outline(talk) && draw();
    input.addEventListener("input", () => Promise.resolve().then(store).catch(complain));
    input.addEventListener("change", () => reread().catch(complain));
    return input;
  };
  return [
    field("input", "title", "Title", "Title"),
    field("textarea", "caption", "Caption", "Caption, in Markdown, with $LaTeX$ if you like"),
    field("input", "view", "Link", "A link from Share, to give this slide a chart"),
  ];
}

/**
 * @param {Talk} talk
 * @param {number} index
 */
function arrangers(talk, index) {
  const move = (/** @type {string} */ sign, /** @type {string} */ way, /** @type {number} */ to) => {
    const act = () => edit(talk, (slides) => slides.splice(to, 0, ...slides.splice(index, 1)), `li:nth-child(${to + 1}) [name=${way}]`);
    return button(sign, act, { name: way, "aria-label": `Move slide ${index + 1} ${way}`, disabled: !talk.slides[to] && "" });
  };
  const remove = button("Remove", () => edit(talk, (slides) => slides.splice(index, 1), "#undo"), { "aria-label": `Remove slide ${index + 1}` });
  return [move("↑", "up", index - 1), move("↓", "down", index + 1), remove];
}

/**
 * @param {string} name
 * @param {Talk} talk
 * @param {number} index
 */
function card(name, talk, index) {
  const [slide, isOwn] = [talk.slides[index], name === "own"];
  const show = button("Show", () => showSlide(name, index), { "aria-label": `Show slide ${index + 1}` });
  const foot = html("footer", {}, html("small", {}, slide.shows || "Words alone"), isOwn && arrangers(talk, index), show);
  return html("li", { class: "card" }, isOwn ? fields(talk, index) : wordsOf(slide, "h2"), faultsOf(slide), foot);
}

/** @param {File} file */
async function open(file) {
  const talk = await readFile(file);
  const hadSlides = Boolean(await textOf("own"));
  const { notices } = await keep(talk);
  const replaced = hadSlides ? ["The file has replaced your talk. Undo brings that back."] : [];
  await draw([...talk.notices.filter((notice) => !notices.includes(notice)), ...replaced]);
}

/** @param {Talk | undefined} talk Undefined if it could not be read. It can then still be saved or replaced. */
function ownTools(talk) {
  const holder = html("span", { hidden: "" });
  const picker = filePicker(holder, (/** @type {File} */ file) => open(file).catch(complain));
  const blank = { title: "New slide", view: "", caption: "" };
  return [
    holder,
    button("Open…", () => picker.click()),
    talk && button("Add a slide", () => edit(talk, (slides) => slides.push(blank), "li:last-child input")),
    talk && button("Clear", () => edit(talk, (slides) => slides.splice(0), "#undo"), { disabled: !talk.slides.length && "" }),
    button("Undo", () => (undo(), draw().then(() => one("#undo").focus())), { id: "undo", disabled: !canUndo() && "" }),
  ];
}

/** @param {string[]} remarks */
async function draw(remarks = []) {
  const element = place();
  if (!element) return;
  const name = element.dataset.talk ?? "";
  const text = await textOf(name);
  const talk = await read(text).catch((/** @type {Error} */ error) => void remarks.push(error.message));
  const needsText = { disabled: !text && "" };
  const tools = [
    button("Present", () => showSlide(name, 0), { class: "button primary", ...needsText }),
    button("Publish", async () => publish(await textOf(name), FILE_NAMES[name], progress), { title: "One HTML file that needs no server", ...needsText }),
    button("Save", async () => download(new Blob([await textOf(name)]), `${FILE_NAMES[name]}.md`), { title: "As Markdown", ...needsText }),
    ...(name === "own" ? ownTools(talk ?? undefined) : [button("Copy to your talk", () => append(talk?.slides ?? []).then(() => go(PAGE_OF_TALK.own)))]),
  ];
  const notices = [...remarks, ...(talk?.notices ?? [])].map((notice) => html("p", { class: "notice", role: "status" }, notice));
  const cards = talk?.slides.map((_, index) => card(name, talk, index)) ?? [];
  const example = html("a", { href: PAGE_OF_TALK.paper }, "See an example.");
  const hint = name !== "own" ? "" : text ? html("p", { class: "note" }, WHERE_KEPT) : html("p", { class: "card empty" }, HOW_TO_START, " ", example);
  element.replaceChildren(html("header", {}, tools), progress, ...notices, html("ol", {}, cards), hint);
}

export function startEditor() {
  /** @type {HTMLElement | undefined} */
  let drawnIn;
  const onNewBody = () => {
    if (place() === drawnIn) return;
    drawnIn = place();
    progress.replaceChildren();
    draw().catch(complain);
  };
  new MutationObserver(onNewBody).observe(one("#body"), { childList: true, subtree: true });
  window.addEventListener("storage", ({ key }) => key === STORED_AS && draw().catch(complain));
}
