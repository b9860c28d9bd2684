// The live loop. One request is in flight at a time, and a new one abandons it, so an old reply can never
// overwrite a newer one. The address holds the state; changes wait here until a reply has confirmed them.
import { basePath, post, theme } from "./dom.mjs";
import { afterRelease } from "./page/pressing.mjs";

const HOME = "convergence";
const TIMEOUT_MS = 15000;
const RETRY_MS = 1000;
const DRAG_PAUSE_MS = 60;
const DRAG_GAP_MS = 300;
const PATIENCE_MS = 1500;
const LONGEST_PAUSE_MS = 2500;
const SAME_GESTURE_MS = 1200;

const viewer = crypto.getRandomValues(new Uint32Array(4)).join("-");
export const view = { page: "", query: "", running: true, folds: [], have: {}, ahead: "" };
let changes = [];
let retry = false;
let changedAt = 0;
let drawnAt = 0;
let lastGesture = { key: "", at: 0 };
let lostScript = false;
let wasAway = false;
let timer, inFlight, showReply, showTrouble;

const keyOf = (change) => change.name ?? Object.keys(change.values ?? {}).join();

export const isPending = (name) => changes.some((change) => keyOf(change) === name);

export function pollSoon(delay = 0) {
  clearTimeout(timer);
  inFlight?.abort();
  inFlight = undefined;
  timer = setTimeout(poll, delay);
}

function expectNewCurves() {
  view.running = true;
  changedAt = performance.now();
  document.body.dataset.fresh = "false";
  document.body.dataset.status = "running";
}

export function change(next) {
  const replaces = next.action === "slide" || next.action === "set";
  changes = [...changes.filter((earlier) => !(replaces && earlier.action === next.action && keyOf(earlier) === keyOf(next))), next].slice(-16);
  const isDrag = next.action === "slide" && performance.now() < changedAt + DRAG_GAP_MS;
  expectNewCurves();
  pollSoon(isDrag ? DRAG_PAUSE_MS : 0);
  if (next.action === "slide" && !isDrag) {
    clearTimeout(timer);
    poll();
  }
}

/** Adds a name to one of the address's lists of what to show, or takes it out. A stopped job stays stopped. */
export function changeDisplay(kind, name, isListed) {
  changes = [...changes, { action: isListed ? "display" : "undisplay", kind, name }].slice(-16);
  redrawNow();
}

export function setRunning(running) {
  view.running = retry = running;
  pollSoon();
}

/** One drag is one step for the back button. */
function record(query, sent) {
  if (query !== location.search.slice(1)) {
    const key = sent.map((change) => (change.action === "slide" ? change.name : Math.random())).join();
    const continues = !sent.length || (key === lastGesture.key && performance.now() < lastGesture.at + SAME_GESTURE_MS);
    history[continues ? "replaceState" : "pushState"](history.state, "", `${location.origin}${location.pathname}?${query}`);
    lastGesture = { key, at: performance.now() };
  }
  view.query = query;
}

async function poll() {
  const mine = (inFlight = new AbortController());
  const timeout = setTimeout(() => mine.abort(), TIMEOUT_MS);
  const sent = changes;
  const age = performance.now() - changedAt;
  const patient = age < PATIENCE_MS;
  // Later runs move the curves less and less, and drawing competes with a simulation on the same machine.
  const redraw = drawnAt < changedAt || performance.now() > drawnAt + Math.min(age / 2, LONGEST_PAUSE_MS);
  let reply;
  try {
    reply = await post("api/live", { ...view, viewer, changes: sent, theme: theme(), retry, patient, redraw }, mine.signal);
  } catch (error) {
    if (inFlight !== mine) return;
    wasAway = true;
    // A request that the server refuses outright would be refused for ever.
    const refused = error.status === 400 || error.status === 413;
    if (refused && sent.length) changes = [];
    else if (refused) view.query = "";
    showTrouble(error.name === "AbortError" ? "The server does not answer." : error.message, refused);
    return pollSoon(RETRY_MS);
  } finally {
    clearTimeout(timeout);
  }
  await afterRelease();
  if (inFlight !== mine) return;
  changes = [];
  retry = false;
  record(reply.query, sent);
  // Dash fetches parts of itself on demand, and never again if the server was away at that moment.
  if (lostScript && wasAway) return location.reload();
  wasAway = false;
  if (reply.parts.layout) Object.assign(view, { folds: [], have: {} });
  for (const [name, part] of Object.entries(reply.parts)) view.have[name] = part.stamp;
  if (reply.parts.results && reply.fresh) drawnAt = performance.now();
  if (reply.next !== null) pollSoon(reply.next);
  showReply(reply, sent.length > 0);
}

function openAddress() {
  const page = location.pathname.slice(basePath().length).replace(/\/$/, "") || HOME;
  if (page !== view.page) {
    Object.assign(view, { page, folds: [], have: {} });
    window.scrollTo(0, 0);
  }
  view.query = location.search.slice(1);
  changes = [];
  lastGesture = { key: "", at: 0 };
  window.dispatchEvent(new Event("dsuwb:address"));
  expectNewCurves();
  pollSoon();
}

export function go(link, state) {
  history.pushState(state ?? null, "", new URL(link, location.origin + basePath()));
  openAddress();
}

function redrawNow() {
  drawnAt = -1;
  pollSoon();
}

export function startLoop(page) {
  ({ showReply, showTrouble } = page);
  window.addEventListener("error", ({ target }) => (lostScript ||= target instanceof HTMLScriptElement), true);
  window.addEventListener("popstate", openAddress);
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]:not([download])");
    if (link?.origin !== location.origin || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(link.getAttribute("href"));
  });
  new MutationObserver(redrawNow).observe(document.documentElement, { attributeFilter: ["data-mantine-color-scheme"] });
  document.addEventListener("visibilitychange", () => document.hidden || pollSoon());
  openAddress();
}
