// Large files to and from the server, in requests that are each short.
import { post, request } from "../dom.mjs";

const PART_BYTES = 4 * 2 ** 20;
const PAUSE_MS = 400;
const MOST_TRIES = 5;

const pause = () => new Promise((resolve) => setTimeout(resolve, PAUSE_MS));

/**
 * Posts again if no answer came. It is for requests that do no harm when they arrive twice.
 * @param {string} path
 * @param {object} body
 * @returns {Promise<any>}
 */
export async function postPatiently(path, body) {
  for (let tries = 1; ; tries++) {
    try {
      return await post(path, body, undefined);
    } catch (error) {
      if (/** @type {{status?: number}} */ (error).status || tries === MOST_TRIES) throw error;
      await pause();
    }
  }
}

/**
 * @param {File} file
 * @param {(bytes: number) => void} onProgress It may throw, to give the upload up.
 * @returns {Promise<{file: string, type: string | null}>} Its name on the server, and the type that its ending tells.
 */
export async function upload(file, onProgress) {
  const token = String(crypto.getRandomValues(new BigUint64Array(1))[0]);
  for (let at = 0; ; at += PART_BYTES) {
    onProgress(at);
    const place = new URLSearchParams({ token, at: String(at), size: String(file.size), name: file.name });
    const reply = await postPatiently(`api/recording?${place}`, file.slice(at, at + PART_BYTES));
    if (reply.file) return reply;
  }
}

/**
 * @param {Blob} content
 * @param {string} name
 */
export function download(content, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/**
 * Under the name that the server gives it.
 * @param {Response} response
 */
export async function downloadReply(response) {
  download(await response.blob(), response.headers.get("Content-Disposition")?.match(/filename="?([^";]+)/)?.[1] ?? "dsuwb");
}

/**
 * Saves a file, once the job that makes it has finished.
 * @param {string} path
 */
export async function saveWhenReady(path) {
  let response = await request(path);
  while (response.status === 202) response = await pause().then(() => request(path));
  await downloadReply(response);
}
