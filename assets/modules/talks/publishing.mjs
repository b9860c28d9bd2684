// Asks the server for a talk as one HTML file. The job goes on only while the page asks for it.
import { html, post, request } from "../dom.mjs";
import { download, postPatiently } from "../dialogs/transfers.mjs";

/**
 * @param {string} text The talk.
 * @param {string} name The file's, less its ending.
 * @param {HTMLElement} place For the progress. Taking that off the page ends the job.
 */
export async function publish(text, name, place) {
  const [bar, words] = [html("progress", { "aria-label": "Publishing" }), html("span", {}, "Checking the slides…")];
  const cancel = html("button", { class: "button", onclick: () => line.remove() }, "Cancel");
  const line = html("div", { class: "notice plain" }, words, bar, cancel);
  place.replaceChildren(line);
  try {
    const address = `api/handouts/${(await post("api/handouts", new Blob([text]), undefined)).ticket}`;
    while (line.isConnected) {
      const reply = await postPatiently(address, {});
      [bar.value, words.textContent] = [reply.fraction, `Computing ahead: ${reply.text}`];
      if (!reply.bytes || !line.isConnected) continue;
      download(await (await request(address)).blob(), `${name}.html`);
      const saved = `Saved ${name}.html, ${(reply.bytes / 1e6).toFixed(1)} MB. It opens in any browser, with no server.`;
      return line.replaceChildren(html("span", { role: "status" }, saved));
    }
  } catch (error) {
    line.replaceWith(html("p", { class: "notice bad", role: "alert" }, /** @type {Error} */ (error).message));
  }
}
