// The script of a published talk. dsuwb/web/handout/document.py packs it into the file, with all that it imports.
import { html } from "../dom.mjs";
import { showBandsOfNames } from "../charts/bands.mjs";
import { all, one } from "../page/elements.mjs";
import { pager } from "../talks/paging.mjs";
import { showOnStage } from "./stage.mjs";

const DARK = matchMedia("(prefers-color-scheme: dark)");
const slides = all("#slide > section");
const paging = pager((index) => location.replace(`#${index + 1}`));

const asked = () => Math.min(Math.max(Math.trunc(Number(location.hash.slice(1))) || 1, 1), slides.length) - 1;

/** @param {Element} script It holds gzip, in base 64. */
function unpacked(script) {
  const bytes = Uint8Array.from(atob(script.textContent ?? ""), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

/** @type {Promise<unknown> | undefined} */
let plotlyLoaded;

async function show() {
  const index = asked();
  const packed = slides[index].querySelector("script");
  document.documentElement.dataset.mantineColorScheme = DARK.matches ? "dark" : "light";
  document.body.dataset.slide = packed ? "view" : "words";
  slides.forEach((slide, own) => (slide.hidden = own !== index));
  paging.show(index, slides.length);
  scrollTo(0, 0);
  showOnStage(undefined);
  plotlyLoaded ??= unpacked(one("#plotly")).then((source) => document.head.append(html("script", {}, source)));
  if (!packed) return;
  const [exhibit] = await Promise.all([unpacked(packed), plotlyLoaded]);
  if (index === asked()) showOnStage(JSON.parse(exhibit));
}

const fullScreen = () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen());
one("#slide").append(html("footer", {}, paging.element, document.fullscreenEnabled && html("button", { class: "button", onclick: fullScreen }, "Full screen")));
window.addEventListener("hashchange", show);
DARK.addEventListener("change", show);
showBandsOfNames();
show();
