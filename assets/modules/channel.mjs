// The dialog for a measured channel: upload, answer what the file leaves open, preview, use.
import { byId, filePicker, html, onActions, post, setProps, theme } from "./dom.mjs";
import { change } from "./loop.mjs";
import { summary } from "./show.mjs";

const spacing = html("input", { id: "channel_file_spacing_ns", placeholder: "From the file", autocomplete: "off", inputmode: "decimal" });
const typed = { variable: "As the file says", delays: "A name, or row 1", group: "A name, or column 1", responses: "All, or 1-100" };
let upload = null;
let latestPreview = 0;
let latestFile = null;

const fields = () => [...byId("channel-dialog").querySelectorAll(".fields :is(input, select)")];

const defaultOf = (field) => field.options?.[0].value ?? "";

const answers = () => ({
  ...Object.fromEntries(fields().map((field) => [field.id, field.value.trim() || "none"])),
  channel_file: upload,
  channel_file_spacing_ns: spacing.value.trim().replace(",", ".") || "none",
});

/** The server names settings, as the command line needs; here they are the fields above. */
const inPlainWords = (text) =>
  text
    .replace(/^channel_file: /, "")
    .replace("channel_file_spacing_ns", "the sample spacing")
    .replace("channel_file_direction", "“Direction of time”, in “More about the file”,")
    .replace(/^./, (first) => first.toUpperCase());

function choiceButton(setting, { value, label }) {
  const answer = () => {
    byId(setting).value = value === "none" ? "" : value;
    preview();
  };
  return html("button", { class: "button", onclick: answer }, label);
}

function show({ question, setting, choices = [], understood = "", figure, record, warnings = [] }) {
  byId("channel-message").textContent = question ? inPlainWords(question) : understood;
  byId("channel-message").className = question ? "question" : "";
  byId("channel-warnings").replaceChildren(...warnings.map((text) => html("p", { class: "question" }, inPlainWords(text))));
  byId("channel-choices").replaceChildren(...choices.map((choice) => choiceButton(setting, choice)));
  for (const field of fields()) field.setAttribute("aria-invalid", field.id === setting);
  const answered = fields().filter((field) => byId("channel-more").contains(field) && field.value !== defaultOf(field));
  byId("channel-answered").textContent = answered.map((field) => field.selectedOptions?.[0].text ?? field.value).join(" · ");
  byId("channel-figure").hidden = !figure;
  byId("use-channel").disabled = !figure;
  if (figure) setProps("channel-preview", { figure });
  if (record) setProps("channel-record", { figure: record });
}

async function preview() {
  const mine = ++latestPreview;
  byId("use-channel").disabled = true;
  const reply = upload ? await post("api/channel/preview", { ...answers(), theme: theme() }).catch((error) => ({ question: error.message })) : {};
  if (mine === latestPreview) show(reply);
}

async function choose(file) {
  [upload, latestPreview, latestFile] = [null, latestPreview + 1, file];
  byId("channel-name").textContent = file.name;
  for (const field of fields()) if (field !== spacing) field.value = defaultOf(field);
  show({ understood: "Reading the file…" });
  try {
    const { channel_file } = await post("api/channel", file);
    if (file !== latestFile) return;
    upload = channel_file;
    await preview();
  } catch (error) {
    if (file === latestFile) show({ question: error.message });
  }
}

function use(values) {
  byId("channel-dialog").close();
  change({ action: "set", values });
}

function open() {
  const { measured } = summary;
  upload = measured.channel_file;
  for (const field of fields()) field.value = measured[field.id] ?? "";
  byId("channel-name").textContent = upload ?? "or drop it here";
  byId("drop-channel").hidden = !upload;
  byId("channel-dialog").showModal();
  preview();
}

export function startChannelDialog() {
  const dialog = byId("channel-dialog");
  const picker = filePicker(dialog, choose);
  byId("channel-spacing-slot").append(spacing);
  for (const [name, placeholder] of Object.entries(typed)) {
    byId(`channel-${name}-slot`).append(html("input", { id: `channel_file_${name}`, placeholder, autocomplete: "off" }));
  }
  for (const field of fields()) field.addEventListener("input", preview);
  dialog.addEventListener("dragover", (event) => event.preventDefault());
  dialog.addEventListener("drop", (event) => {
    event.preventDefault();
    if (event.dataTransfer.files[0]) choose(event.dataTransfer.files[0]);
  });
  onActions({
    upload: open,
    "choose-channel": () => picker.click(),
    "use-channel": () => use(answers()),
    "drop-channel": () => use({ channel_file: "none", ...Object.fromEntries(fields().map((field) => [field.id, defaultOf(field) || "none"])) }),
  });
}
