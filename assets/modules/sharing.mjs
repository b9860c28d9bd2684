// Saving figures, data and settings, and loading settings.
import { byId, filePicker, html, onActions, onClick, post, request } from "./dom.mjs";
import { go, view } from "./loop.mjs";
import { addNotices, showRefusal, summary } from "./show.mjs";

const WIDTH = 900;
const HEIGHT = 600;
const PNG_SCALE = 2;

function download(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** A copy of one of the player's drawings that looks the same without the page's style sheet. */
function standalone(drawing) {
  const copy = drawing.cloneNode(true);
  const originals = [drawing, ...drawing.querySelectorAll("*")];
  [copy, ...copy.querySelectorAll("*")].forEach((node, index) => {
    const style = getComputedStyle(originals[index]);
    for (const name of ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap", "opacity", "font-family", "font-size", "font-style", "font-weight"]) {
      node.style.setProperty(name, style.getPropertyValue(name));
    }
  });
  const { width, height } = drawing.viewBox.baseVal;
  copy.style.background = getComputedStyle(drawing.closest(".card")).backgroundColor;
  copy.setAttribute("width", WIDTH);
  copy.setAttribute("height", Math.round((WIDTH * height) / width));
  return `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(copy))}`;
}

async function figureBlob(card, kind) {
  const address = standalone(card.querySelector("svg"));
  if (kind === "svg") return new Blob([decodeURIComponent(address.slice(address.indexOf(",") + 1))], { type: "image/svg+xml" });
  const image = html("img", { src: address });
  await image.decode();
  const canvas = html("canvas", { width: PNG_SCALE * image.naturalWidth, height: PNG_SCALE * image.naturalHeight });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

async function save(kind, button) {
  const card = button.closest("[data-chart]");
  const chart = card?.dataset.chart ?? "";
  if (kind === "svg" || kind === "png") return download(await figureBlob(card, kind), `dsuwb-${view.page}-${chart}.${kind}`);
  await saveFrom(`api/export/${view.page}.${kind}?${new URLSearchParams({ chart, query: view.query })}`);
}

export async function saveFrom(address, options = {}) {
  const response = await request(address, options);
  download(await response.blob(), response.headers.get("Content-Disposition").match(/filename="?([^";]+)/)[1]);
}

function complain(error) {
  if (byId("share-dialog").open) byId("share-message").textContent = error.message;
  else showRefusal(error.message);
}

async function loadSettings(file) {
  const { link, notices } = await post(`api/settings?page=${view.page}`, file);
  byId("share-dialog").close();
  go(link);
  addNotices(notices);
}

async function copy(id, button) {
  getSelection().selectAllChildren(byId(id));
  // The clipboard's interface exists only on HTTPS and localhost, and a lab's server may be neither.
  await navigator.clipboard?.writeText(byId(id).textContent).catch(() => document.execCommand("copy"));
  if (!navigator.clipboard) document.execCommand("copy");
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = "Copy"), 1500);
}

export function startSharing() {
  const picker = filePicker(byId("share-dialog"), (file) => loadSettings(file).catch(complain));
  onClick("save", (kind, button) => save(kind, button).catch(complain));
  onClick("copy", copy);
  onActions({
    share: () => {
      const texts = { link: location.href, command: summary.command, python: summary.python, message: "" };
      for (const [name, text] of Object.entries(texts)) byId(`share-${name}`).textContent = text;
      byId("share-dialog").showModal();
    },
    "load-settings": () => picker.click(),
  });
}
