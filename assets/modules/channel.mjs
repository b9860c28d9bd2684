// The dialog for a measured channel: upload, answer what the file leaves open, preview, use.
import { byId, filePicker, html, onActions, post, setProps, theme } from "./dom.mjs";
import { change } from "./loop.mjs";
import { summary } from "./show.mjs";

const spacing = html("input", { id: "channel_file_spacing_ns", placeholder: "From the file", autocomplete: "off", inputmode: "decimal" });
let upload = null;
let latestPreview = 0;

const answers = () => ({
  channel_file: upload,
  channel_file_spacing_ns: spacing.value.trim().replace(",", ".") || "none",
  channel_file_columns: byId("channel_file_columns").value,
});

/** The server names settings, as the command line needs; here they are the fields above. */
const inPlainWords = (text) =>
  text
    .replace(/^channel_file: /, "")
    .replace(" with channel_file_columns", " under “Columns”")
    .replace("channel_file_spacing_ns", "the sample spacing")
    .replace(/^./, (first) => first.toUpperCase());

function show({ question, setting, understood = "", figure }) {
  byId("channel-message").textContent = question ? inPlainWords(question) : understood;
  byId("channel-message").className = question ? "question" : "";
  for (const field of [spacing, byId("channel_file_columns")]) field.setAttribute("aria-invalid", field.id === setting);
  byId("channel-figure").hidden = !figure;
  byId("use-channel").disabled = !figure;
  if (figure) setProps("channel-preview", { figure });
}

async function preview() {
  const mine = ++latestPreview;
  byId("use-channel").disabled = true;
  const reply = upload ? await post("api/channel/preview", { ...answers(), theme: theme() }).catch((error) => ({ question: error.message })) : {};
  if (mine === latestPreview) show(reply);
}

async function choose(file) {
  [upload, latestPreview] = [null, latestPreview + 1];
  byId("channel-name").textContent = file.name;
  byId("channel_file_columns").value = "auto";
  show({ understood: "Reading the file…" });
  try {
    upload = (await post("api/channel", file)).channel_file;
    await preview();
  } catch (error) {
    show({ question: error.message });
  }
}

function use(values) {
  byId("channel-dialog").close();
  change({ action: "set", values });
}

function open() {
  const { measured } = summary;
  upload = measured.channel_file;
  spacing.value = measured.channel_file_spacing_ns ?? "";
  byId("channel_file_columns").value = measured.channel_file_columns;
  byId("channel-name").textContent = upload ?? "or drop it here";
  byId("drop-channel").hidden = !upload;
  byId("channel-dialog").showModal();
  preview();
}

export function startChannelDialog() {
  const dialog = byId("channel-dialog");
  const picker = filePicker(dialog, choose);
  byId("channel-spacing-slot").append(spacing);
  for (const field of [spacing, byId("channel_file_columns")]) field.addEventListener("input", preview);
  dialog.addEventListener("dragover", (event) => event.preventDefault());
  dialog.addEventListener("drop", (event) => {
    event.preventDefault();
    if (event.dataTransfer.files[0]) choose(event.dataTransfer.files[0]);
  });
  onActions({
    upload: open,
    "choose-channel": () => picker.click(),
    "use-channel": () => use(answers()),
    "drop-channel": () => use({ channel_file: "none", channel_file_spacing_ns: "none", channel_file_columns: "auto" }),
  });
}
