// The sentence that heads a page. Its place only ever grows, so that the charts stay put while it changes.
import { html, withSubscripts } from "../dom.mjs";
import { one } from "./elements.mjs";

export function forgetFinding() {
  const place = one("#finding");
  place.replaceChildren();
  place.hidden = false;
  place.style.minHeight = "";
}

/**
 * @param {string} text
 * @param {boolean} isFinal A page that ends without ever having had a sentence gives up its place.
 */
export function showFinding(text, isFinal) {
  const place = one("#finding");
  if (place.textContent !== text) place.replaceChildren(text && html("p", {}, withSubscripts(text)));
  place.hidden = !text && !place.style.minHeight && (isFinal || place.hidden);
  if (text) place.style.minHeight = `${place.getBoundingClientRect().height}px`;
}

window.addEventListener("resize", () => {
  const style = document.getElementById("finding")?.style;
  if (style?.minHeight) style.minHeight = "";
});
