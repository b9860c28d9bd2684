// Progress, and the buttons beside it.
import { byId, html, onActions, onClick } from "./dom.mjs";
import { change, setRunning } from "./loop.mjs";
import { summary } from "./page/summary.mjs";
import { startPointing } from "./charts/pointing.mjs";

const STOP_LABELS = { stopped: "Resume", failed: "Try again" };
const failure = html("div", { id: "failure", class: "notice bad", role: "alert", hidden: "" });

export function showProgress({ status, text = "", fraction, runs, error = "" }) {
  document.body.dataset.status = status;
  byId("progress-text").textContent = text;
  if (fraction !== undefined) {
    document.body.dataset.runs = runs;
    byId("progress-fill").style.width = `${100 * fraction}%`;
    byId("progress-bar").setAttribute("aria-valuenow", Math.round(100 * fraction));
  }
  byId("stop").textContent = STOP_LABELS[status] ?? "Stop";
  byId("stop").disabled = status === "done" || status === "offline";
  failure.hidden = !error;
  if (failure.textContent !== error) failure.textContent = error;
}

function closeMenus(except) {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (menu === except) continue;
    if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
    menu.open = false;
  }
}

export function startToolbar() {
  byId("notices").before(failure);
  onActions({
    stop: () => setRunning(document.body.dataset.status in STOP_LABELS),
    more: () => change({ action: "set", values: { runs: String(summary.moreRuns) } }),
    pin: () => change({ action: "pin" }),
    "reset-all": () => change({ action: "reset_all" }),
    close: (button) => button.closest("dialog").close(),
  });
  startPointing();
  onClick("adopt", (values) => change({ action: "set", values: JSON.parse(values) }));
  document.addEventListener("click", ({ target }) => closeMenus(target.closest(".menu > summary")?.parentElement));
  document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus());
}
