// Starts the page once Dash has drawn its shell. Dash loads only this module; it imports the rest.
import { startChannelDialog } from "./modules/channel.mjs";
import { startControls } from "./modules/controls.mjs";
import { byId } from "./modules/dom.mjs";
import { startLoop } from "./modules/loop.mjs";
import { startSharing } from "./modules/sharing.mjs";
import { showReply, showTrouble } from "./modules/show.mjs";
import { startToolbar } from "./modules/toolbar.mjs";
import { startFigureDialog } from "./modules/dialogs/figure_dialog.mjs";
import { startFigures } from "./modules/charts/figures.mjs";
import { markTerms, startGlossary } from "./modules/teaching/glossary.mjs";
import { startIntroduction } from "./modules/teaching/introduction.mjs";
import { startLessons } from "./modules/teaching/lesson.mjs";
import { startNavigation } from "./modules/page/navigation.mjs";
import { startPresenting } from "./modules/teaching/presenting.mjs";
import { startRecording } from "./modules/dialogs/recording.mjs";
import { startFolds } from "./modules/page/folds.mjs";
import { watchPresses } from "./modules/page/pressing.mjs";
import { startSheet } from "./modules/page/sheet.mjs";
import { startAdding } from "./modules/talks/adding.mjs";
import { startEditor } from "./modules/talks/editor.mjs";
import { startShowing } from "./modules/talks/showing.mjs";

window.dashMantineFunctions = { stopText: (position, { texts }) => texts[position] };

function typesetNotes() {
  for (const note of document.querySelectorAll("[data-markup]")) {
    if (note.typeset !== note.dataset.markup) {
      note.innerHTML = note.typeset = note.dataset.markup;
      markTerms(note);
    }
  }
}

function start() {
  if (!byId("channel-figure") || !window.dash_clientside?.set_props) return void setTimeout(start, 10);
  startGlossary();
  typesetNotes();
  new MutationObserver(typesetNotes).observe(document.querySelector(".frame"), { childList: true, subtree: true, attributeFilter: ["data-markup"] });
  startNavigation();
  startIntroduction();
  startLessons();
  startPresenting();
  startFigures();
  startSheet();
  startControls();
  startToolbar();
  startSharing();
  startFigureDialog();
  startChannelDialog();
  startRecording();
  startFolds();
  startAdding();
  startEditor();
  startShowing();
  watchPresses();
  startLoop({ showReply, showTrouble });
}

start();
