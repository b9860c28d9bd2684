// Starts the page once Dash has drawn its shell. Dash loads only this module; it imports the rest.
import { startChannelDialog } from "./modules/channel.mjs";
import { startControls } from "./modules/controls.mjs";
import { byId } from "./modules/dom.mjs";
import { startLoop } from "./modules/loop.mjs";
import { startSharing } from "./modules/sharing.mjs";
import { startToolbar } from "./modules/toolbar.mjs";

window.dashMantineFunctions = { stopText: (position, { texts }) => texts[position] };

function typesetNotes() {
  for (const note of document.querySelectorAll("[data-markup]")) {
    if (note.typeset !== note.dataset.markup) note.innerHTML = note.typeset = note.dataset.markup;
  }
}

function start() {
  if (!byId("channel-figure") || !window.dash_clientside?.set_props) return void setTimeout(start, 10);
  new MutationObserver(typesetNotes).observe(byId("cards"), { childList: true, subtree: true, attributeFilter: ["data-markup"] });
  startControls();
  startToolbar();
  startSharing();
  startChannelDialog();
  startLoop();
}

start();
