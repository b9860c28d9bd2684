// Starts the page once Dash has drawn its shell. Dash loads only this module; it imports the rest.
import { startChannelDialog } from "./modules/channel.mjs";
import { startControls } from "./modules/controls.mjs";
import { byId } from "./modules/dom.mjs";
import { startLoop } from "./modules/loop.mjs";
import { startSharing } from "./modules/sharing.mjs";
import { startToolbar } from "./modules/toolbar.mjs";

window.dashMantineFunctions = { stopText: (position, { texts }) => texts[position] };

function start() {
  if (!byId("channel-figure") || !window.dash_clientside?.set_props) return void setTimeout(start, 10);
  startControls();
  startToolbar();
  startSharing();
  startChannelDialog();
  startLoop();
}

start();
