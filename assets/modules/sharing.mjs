// Saving figures, data and settings, and loading settings.
import { byId, filePicker, onActions, onClick, post, request } from "./dom.mjs";
import { go, view } from "./loop.mjs";
import { addNotices, showRefusal, summary } from "./show.mjs";
import { downloadReply } from "./dialogs/transfers.mjs";
import { pictureOfPanel, savePicture } from "./page/pictures.mjs";

async function save(kind, button) {
  const card = button.closest("[data-chart]");
  const chart = card?.dataset.chart ?? "";
  if (kind === "svg" || kind === "png") return savePicture(pictureOfPanel(card), `dsuwb-${view.page}-${chart}`, kind);
  await saveFrom(`api/export/${view.page}.${kind}?${new URLSearchParams({ chart, query: view.query })}`);
}

export async function saveFrom(address, options = {}) {
  await downloadReply(await request(address, options));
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
      const start = summary.lessonStart;
      const remark = start ? "The link opens this lesson at its start, so that it gives nothing away." : "";
      const texts = { link: start ? new URL(start, document.baseURI).href : location.href, remark, command: summary.command, python: summary.python, message: "" };
      for (const [name, text] of Object.entries(texts)) byId(`share-${name}`).textContent = text;
      byId("share-dialog").showModal();
    },
    "load-settings": () => picker.click(),
  });
}
