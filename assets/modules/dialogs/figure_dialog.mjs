// The dialog that saves a chart for print. The server draws both the preview and the file.
import { html, onActions, onClick, request } from "../dom.mjs";
import { view } from "../loop.mjs";
import { saveFrom } from "../sharing.mjs";
import { all, one } from "../page/elements.mjs";
import { hiddenIn } from "../charts/figures.mjs";

/** @typedef {{name: string, label: string, millimetres: number, type_size: number}} Width */

const TYPE_SIZES = [6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 24];

let chart = "";
let isDrawing = false;
let isStale = false;

const dialog = () => /** @type {HTMLDialogElement} */ (one("#figure-dialog"));
const field = (/** @type {string} */ name) => /** @type {HTMLInputElement} */ (one(`#figure-fields [name=${name}]`));
const say = (/** @type {string} */ text) => void (one("#figure-message").textContent = text);
const patiently = { onBusy: () => say("The server is busy with others’ files and figures. Waiting for a turn…") };

/** @param {string} kind */
function address(kind) {
  const asked = new URLSearchParams({ chart, query: view.query, width: field("width").value, type_size: field("type_size").value });
  for (const name of ["greyscale", "title"]) asked.set(name, field(name).checked ? "yes" : "no");
  // The page counts its pins from 0, and files and commands from 1.
  for (const name of hiddenIn(chart)) asked.append("hide", name.replace(/^pin(\d)$/, (_, number) => `pin${Number(number) + 1}`));
  return `api/figure/${view.page}.${kind}?${asked}`;
}

/** @param {string} note */
function clearPreview(note) {
  one("#figure-preview").replaceChildren(html("figcaption", {}, note));
  for (const text of all("pre", dialog())) text.textContent = "";
}

async function drawPreview() {
  const isUnfinished = document.body.dataset.status !== "done";
  const { image, millimetres, caption, command } = await (await request(address("preview"), patiently)).json();
  const picture = html("img", { src: image, alt: "Preview of the figure" });
  await picture.decode();
  if (isStale) return;
  const size = `${Math.round(millimetres)} × ${Math.round((millimetres * picture.naturalHeight) / picture.naturalWidth)} mm in print.`;
  one("#figure-preview").replaceChildren(picture, html("figcaption", {}, size, isUnfinished && " Not all runs are done yet."));
  one("#figure-caption").textContent = caption;
  one("#figure-command").textContent = command;
  say("");
}

/** One request at a time; what changes meanwhile is drawn next. */
async function preview() {
  isStale = true;
  if (isDrawing) return;
  isDrawing = true;
  one("#figure-preview").ariaBusy = "true";
  while (isStale && dialog().open) {
    isStale = false;
    await drawPreview().catch((error) => {
      clearPreview("No preview");
      say(error.message);
    });
  }
  one("#figure-preview").ariaBusy = "false";
  isDrawing = false;
}

/** @param {Width[]} widths */
function buildFields(widths) {
  /** @type {(name: string, label: string, options: [string | number, string][]) => HTMLElement} */
  const select = (name, label, options) =>
    html("div", { class: "fields" }, html("label", { for: `figure-${name}` }, label), html("select", { name, id: `figure-${name}` }, options.map(([value, text]) => html("option", { value }, text))));
  /** @type {(name: string, label: string) => HTMLElement} */
  const tick = (name, label) => html("label", { class: "tick" }, html("input", { type: "checkbox", name }), label);
  one("#figure-fields").replaceChildren(
    select("width", "Width", widths.map(({ name, label }) => [name, label])),
    select("type_size", "Type size", TYPE_SIZES.map((size) => [size, `${size} pt`])),
    tick("greyscale", "Greyscale"),
    tick("title", "Title"),
  );
  const followWidth = () => {
    field("type_size").value = String(widths.find(({ name }) => name === field("width").value)?.type_size);
    field("title").checked = field("width").value === "slide";
  };
  field("width").addEventListener("change", followWidth);
  followWidth();
}

export function startFigureDialog() {
  buildFields(JSON.parse(one("#figure-fields").dataset.widths ?? "[]"));
  onActions({
    "export-figure"(/** @type {HTMLElement} */ button) {
      chart = button.closest("[data-chart]")?.getAttribute("data-chart") ?? "";
      clearPreview("Drawing…");
      say("");
      dialog().showModal();
      preview();
    },
  });
  onClick("save-figure", (/** @type {string} */ kind) => saveFrom(address(kind), patiently).then(() => say(""), (error) => say(error.message)));
  dialog().addEventListener("change", preview);
  // By name, for the card may have been built anew while the dialog was open.
  dialog().addEventListener("close", () => all(`[data-chart="${CSS.escape(chart)}"] summary`)[0]?.focus());
  /** @type {MutationCallback} */
  const whenDone = ([{ oldValue }]) => void (dialog().open && oldValue !== "done" && document.body.dataset.status === "done" && preview());
  new MutationObserver(whenDone).observe(document.body, { attributeFilter: ["data-status"], attributeOldValue: true });
}
