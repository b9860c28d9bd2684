// The dialog for a recording: upload, answer what the file leaves open, receive. Also saving bits and runs.
import { filePicker, onActions } from "../dom.mjs";
import { change, view } from "../loop.mjs";
import { showRefusal } from "../show.mjs";
import { all, one } from "../page/elements.mjs";
import { postPatiently, saveWhenReady, upload } from "./transfers.mjs";

/** @typedef {{question?: string, setting?: string, choices?: {value: string, label: string}[], understood?: string, status?: string}} Reply */
/** @typedef {HTMLInputElement | HTMLSelectElement} Field */

const FILE = "recording.file";
const DATA = "recording.data";
const CODE = "recording.code";
const OF_THE_SIGNAL = [CODE, "recording.samples_per_chip", "recording.echo_chips"];

/** @type {Record<string, string>} */
let uploads = {};
/** The names of the files behind the uploads, which the server does not keep. @type {Map<string, string>} */
const names = new Map();
let latestPreview = 0;
let latestChoice = 0;
let isUploading = false;

const dialog = () => /** @type {HTMLDialogElement} */ (one("#recording-dialog"));
const fields = () => /** @type {Field[]} */ (all(".fields :is(input, select)", dialog()));
const field = (/** @type {string} */ name) => /** @type {Field} */ (one(`[name="${name}"]`, dialog()));
const emptyValue = (/** @type {Field} */ own) => (own instanceof HTMLSelectElement ? "auto" : "");
const unset = (/** @type {Field} */ own) => emptyValue(own) || (own.name === "recording.skip" ? "0" : "none");
const asReply = (/** @type {Error} */ error) => ({ question: error.message.replace(/^recording\.file: /, "") });

const answers = () => ({
  [FILE]: "none",
  [DATA]: "none",
  ...uploads,
  ...Object.fromEntries(fields().map((own) => [own.name, own.value.trim() || unset(own)])),
});

/** @param {Reply} reply */
function show({ question, setting, choices = [], understood, status = "" }) {
  const message = one("#recording-message");
  message.textContent = (question ?? understood ?? status).replace(/^./, (first) => first.toUpperCase());
  message.className = question ? "question" : "";
  const buttons = choices.map(({ value, label }) => {
    const button = Object.assign(document.createElement("button"), { className: "button", textContent: label });
    button.addEventListener("click", () => answer(setting ?? "", value === "none" ? "" : value));
    return button;
  });
  one("#recording-choices").replaceChildren(...buttons);
  for (const own of fields()) own.ariaInvalid = String(own.name === setting);
  if (all("[aria-invalid=true]", one("#recording-more")).length) one("#recording-more").setAttribute("open", "");
  one("#use-recording").toggleAttribute("disabled", !understood);
  one("#recording-name").textContent = Object.values(uploads).map((id) => names.get(id) ?? id).join(", ") || "or drop them here";
}

async function preview() {
  if (isUploading) return;
  const mine = ++latestPreview;
  one("#use-recording").setAttribute("disabled", "");
  const reply = uploads[FILE] ? await postPatiently("api/recording/preview", { values: answers() }).catch(asReply) : {};
  if (mine === latestPreview) show(reply);
}

/**
 * @param {string} setting
 * @param {string} value
 */
function answer(setting, value) {
  field(setting).value = value;
  field(setting).focus();
  preview();
}

/**
 * Which setting each file goes to. The two of a SigMF pair may come together, or one after the other.
 * @param {File[]} files
 * @returns {[string, File][]}
 */
function roles(files) {
  const meta = files.find((file) => file.name.endsWith(".sigmf-meta"));
  if (files.length > (meta ? 2 : 1)) throw new Error("Choose one file, or a .sigmf-meta file with its samples.");
  if (meta && files.length === 2) return files.map((file) => [file === meta ? FILE : DATA, file]);
  const earlier = (uploads[DATA] ? "" : names.get(uploads[FILE])) ?? "";
  const stem = (/** @type {string} */ name) => name.replace(/\.[^.]*$/, "");
  const isPartner = stem(earlier) === stem(files[0].name) && earlier.endsWith(".sigmf-meta") !== Boolean(meta);
  if (isPartner && meta) uploads = { [DATA]: uploads[FILE] };
  else if (!isPartner) uploads = {};
  return [[isPartner && !meta ? DATA : FILE, files[0]]];
}

/** @param {File[]} files */
async function choose(files) {
  const mine = ++latestChoice;
  const most = Number(one("#recording-drop").dataset.mostBytes);
  [isUploading, latestPreview] = [true, latestPreview + 1];
  try {
    if (files.some((file) => file.size > most)) throw new Error(`An upload may have ${most / 1e6} MB. The command “dsuwb receive” reads parts of larger files.`);
    const chosen = roles(files);
    if (chosen.length === 2) uploads = {};
    for (const own of fields()) if (!OF_THE_SIGNAL.includes(own.name)) own.value = emptyValue(own);
    for (const [setting, file] of chosen) {
      const stored = await upload(file, (bytes) => {
        if (mine !== latestChoice) throw new Error("Another file was chosen.");
        show({ status: `Uploading ${file.name}: ${Math.round((100 * bytes) / (file.size || 1))}%` });
      });
      if (mine !== latestChoice) return;
      names.set((uploads[setting] = stored.file), file.name);
      if (setting === FILE && stored.type) field("recording.type").value = stored.type;
    }
    isUploading = false;
    show({ status: "Reading the file…" });
    await preview();
  } catch (error) {
    if (mine !== latestChoice) return;
    isUploading = false;
    show(asReply(/** @type {Error} */ (error)));
  }
}

/** @param {File} file */
async function loadCode(file) {
  const reply = await postPatiently("api/recording/code", file).catch(asReply);
  if (reply.code) answer(CODE, reply.code);
  else show(reply);
}

function open() {
  const query = new URLSearchParams(view.query);
  uploads = Object.fromEntries([...query].filter(([name]) => name === FILE || name === DATA));
  for (const own of fields()) own.value = query.get(own.name) ?? emptyValue(own);
  one("#drop-recording").hidden = !uploads[FILE];
  show({});
  dialog().showModal();
  preview();
}

/** @param {Record<string, string>} values */
function use(values) {
  dialog().close();
  change({ action: "set", values });
}

/**
 * @param {string} file
 * @param {HTMLElement} button
 */
async function save(file, button) {
  button.setAttribute("disabled", "");
  await saveWhenReady(`api/recording/${file}?${new URLSearchParams({ query: view.query })}`).catch((error) => {
    if (button.closest("dialog")) one("#share-message").textContent = error.message;
    else showRefusal(error.message);
  });
  button.removeAttribute("disabled");
}

function noteSource() {
  const hasFile = view.page === "recording" && new URLSearchParams(view.query).has(FILE);
  document.body.dataset.recording = hasFile ? "file" : "";
}

export function startRecording() {
  for (const slot of all("[data-box]", dialog())) {
    const { box: name, placeholder } = slot.dataset;
    slot.append(Object.assign(document.createElement("input"), { name, placeholder, autocomplete: "off", spellcheck: false }));
  }
  for (const own of fields()) own.addEventListener("input", preview);
  const picker = filePicker(dialog(), () => choose([...picker.files]));
  Object.assign(picker, { id: "recording-files", multiple: true });
  const codePicker = Object.assign(filePicker(dialog(), loadCode), { id: "recording-code-file" });
  dialog().addEventListener("dragover", (event) => event.preventDefault());
  dialog().addEventListener("drop", (event) => {
    event.preventDefault();
    if (event.dataTransfer?.files.length) choose([...event.dataTransfer.files]);
  });
  window.addEventListener("dsuwb:reply", noteSource);
  onActions({
    "open-recording": open,
    "choose-recording": () => picker.click(),
    "choose-code": () => codePicker.click(),
    "use-recording": () => use(answers()),
    "drop-recording": () => use({ [FILE]: "none", [DATA]: "none", ...Object.fromEntries(fields().map((own) => [own.name, unset(own)])) }),
    "save-bits": (/** @type {HTMLElement} */ button) => save("bits.csv", button),
    "save-run": (/** @type {HTMLElement} */ button) => save(`${view.page}.sigmf`, button),
  });
}
