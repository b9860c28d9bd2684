// Small helpers for the parts of the page that are drawn directly. Text only ever enters as text nodes.

export const byId = (id) => document.getElementById(id);

export const setProps = (id, props) => window.dash_clientside.set_props(id, props);

export const theme = () => (document.documentElement.dataset.mantineColorScheme === "dark" ? "dark" : "light");

export function setAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== false) node.setAttribute(name, value);
  }
  return node;
}

const maker = (namespace) => (tag, attributes = {}, ...children) => {
  const node = setAttributes(document.createElementNS(`http://www.w3.org/${namespace}`, tag), attributes);
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
};

export const html = maker("1999/xhtml");
export const svg = maker("2000/svg");
export const math = maker("1998/Math/MathML");

/** The paper's symbols are spelt as c_max. */
export const withSubscripts = (text) =>
  text.split(/(?<=\b[A-Za-z]|[μλ])_([A-Za-z]+)/).map((piece, index) => (index % 2 ? html("sub", {}, piece) : piece));

/** Calls back with the clicked element that has this data attribute, wherever and whenever it is drawn. */
export function onClick(attribute, handle) {
  document.addEventListener("click", (event) => {
    const target = event.target.closest(`[data-${attribute}]`);
    if (target) handle(target.getAttribute(`data-${attribute}`), target);
  });
}

export const onActions = (handlers) => onClick("action", (action, target) => handlers[action]?.(target));

const BUSY_PATIENCE_MS = 300000;
const LONGEST_BUSY_PAUSE_MS = 8000;

/** Asks again while the server says that it is busy. The pauses grow and vary, so that a class spreads out. */
async function fetchPatiently(path, { onBusy, ...options }) {
  const givenUpAt = performance.now() + BUSY_PATIENCE_MS;
  for (let pause = 1000; ; pause = Math.min(2 * pause, LONGEST_BUSY_PAUSE_MS)) {
    const response = await fetch(new URL(path, location.origin + basePath()), options);
    if (response.status !== 503 || !response.headers.has("Retry-After") || performance.now() > givenUpAt) return response;
    onBusy?.();
    await new Promise((resolve) => setTimeout(resolve, pause * (0.5 + Math.random())));
  }
}

/** A fetch whose failure always has a message for the user. */
export async function request(path, options = {}) {
  const response = await fetchPatiently(path, options).catch((error) => {
    throw error.name === "AbortError" ? error : new Error("The server does not answer.");
  });
  if (response.ok) return response;
  const fallback = response.status === 413 ? "That is more than the server takes." : `The server answered ${response.status}.`;
  const { message = fallback } = await response.json().catch(() => ({}));
  throw Object.assign(new Error(message), { status: response.status });
}

export const basePath = () => document.querySelector("base").getAttribute("href");

export async function post(path, body, signal) {
  const isFile = body instanceof Blob;
  if (isFile && body.size > 10 * 2 ** 20) throw new Error("The file is larger than 10 MB.");
  const headers = { "Content-Type": isFile ? "application/octet-stream" : "application/json" };
  return (await request(path, { method: "POST", headers, body: isFile ? body : JSON.stringify(body), signal })).json();
}

/** A hidden file input inside a dialog; click it to ask for a file. */
export function filePicker(dialog, onFile) {
  const input = html("input", { type: "file", hidden: "" });
  input.addEventListener("change", async () => {
    if (input.files[0]) await onFile(input.files[0]);
    input.value = "";
  });
  dialog.append(input);
  return input;
}
