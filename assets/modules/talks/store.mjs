// The viewer's own talk, which this browser keeps as Markdown, and the one that ships. Only the server parses them.
import { post, request } from "../dom.mjs";

/**
 * The server's Slide, with what its link opens.
 * @typedef {{title: string, view: string, caption: string}} Source
 * @typedef {Source & {title_html: string, caption_html: string, opens: string, shows: string, faults: string[]}} Slide
 * @typedef {{preamble: string, slides: Slide[], notices: string[]}} Talk
 */

/** @type {Record<string, string>} */
export const PAGE_OF_TALK = { own: "talk", paper: "paper-talk" };
export const STORED_AS = "dsuwb.talk";
const EARLIER = "dsuwb.talk.earlier";
const MOST_UNDONE = 10;

/** @type {string | undefined} */
let paperTalk;
/** @type {{text: string, talk: Talk} | undefined} */
let lastRead;

/** @param {{preamble: string, slides: Source[]}} talk */
export function markdownOf({ preamble, slides }) {
  const blocks = [preamble, ...slides.flatMap(({ title, view, caption }) => [`# ${title}`, view, caption])];
  return slides.length ? `${blocks.filter(Boolean).join("\n\n")}\n` : "";
}

/** @param {string} name "own" or "paper". */
export async function textOf(name) {
  if (name === "own") return localStorage.getItem(STORED_AS) ?? "";
  return (paperTalk ??= String(await (await request("api/talks/paper.md")).text()));
}

/**
 * @param {Blob} file
 * @returns {Promise<Talk>}
 */
export const readFile = (file) => post("api/talks", file, undefined);

/**
 * @param {string} text
 * @returns {Promise<Talk>} A copy, for the caller to change.
 */
export async function read(text) {
  if (!text) return { preamble: "", slides: [], notices: [] };
  const talk = lastRead?.text === text ? lastRead.talk : await readFile(new Blob([text]));
  lastRead = { text, talk };
  return structuredClone(talk);
}

/** @returns {string[]} */
const earlier = () => JSON.parse(sessionStorage.getItem(EARLIER) ?? "[]");

export const canUndo = () => earlier().length > 0;

export function undo() {
  const texts = earlier();
  localStorage.setItem(STORED_AS, texts.pop() ?? "");
  sessionStorage.setItem(EARLIER, JSON.stringify(texts));
}

/** Makes the own talk, as it is now, a step for Undo. */
export function remember() {
  sessionStorage.setItem(EARLIER, JSON.stringify([...earlier(), localStorage.getItem(STORED_AS) ?? ""].slice(-MOST_UNDONE)));
}

/** @param {{preamble: string, slides: Source[]}} talk */
export const write = (talk) => localStorage.setItem(STORED_AS, markdownOf(talk));

/**
 * Replaces the own talk, unless the server refuses the new one.
 * @param {{preamble: string, slides: Source[]}} talk
 */
export async function keep(talk) {
  const checked = await read(markdownOf(talk));
  remember();
  write(checked);
  return checked;
}

/** @type {Promise<unknown>} */
let appending = Promise.resolve();

/**
 * One after the other, so that quick clicks lose no slide.
 * @param {Source[]} slides
 */
export function append(slides) {
  const done = appending.then(async () => {
    const talk = await read(await textOf("own"));
    return keep({ ...talk, slides: [...talk.slides, ...slides] });
  });
  appending = done.catch(() => {});
  return done;
}
