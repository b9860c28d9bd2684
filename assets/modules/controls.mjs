// Keeps the Mantine controls and the server's state in step.
import { onActions, onClick, setProps } from "./dom.mjs";
import { change, isPending, pollSoon, view } from "./loop.mjs";
import { expectSliderAt, watchSliders } from "./page/sliders.mjs";

// What each component shows, by "role:name". A value that Dash reports is the user's doing only if it differs.
let shown = new Map();

const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

function userChange(role, name, value) {
  if (role === "slider") return { action: "slide", name, position: value };
  if (role === "switch") return { action: "set", values: { [name]: value ? "yes" : "no" } };
  return { action: "set", values: { [name]: role === "chips" ? value : String(value ?? "") } };
}

function onReport(event) {
  for (const { id, property, value } of event.detail) {
    const props = shown.get(`${id.role}:${id.name}`);
    if (!props || value === undefined || same(props[property], value)) continue;
    props[property] = value;
    change(userChange(id.role, id.name, value));
  }
}

/** Notes the values with which the server has built new components. */
export function noteMounted(tree, forgetOthers) {
  if (forgetOthers) shown = new Map();
  (function visit(node) {
    if (Array.isArray(node)) return node.forEach(visit);
    if (!node?.props) return;
    const { id, value, checked, className, step, children } = node.props;
    if (id?.role) shown.set(`${id.role}:${id.name}`, { value, checked, className, step });
    visit(children);
  })(tree);
}

/** A refused entry stays in its box, marked, so that it can be corrected. */
export function showControls(wanted, refusedNames) {
  for (const [key, own] of Object.entries(wanted)) {
    const [role, name] = key.split(/:(.*)/);
    const props = shown.get(key);
    const refused = refusedNames.includes(name);
    if (!props || isPending(name) || (refused && role === "box")) continue;
    const next = role === "control" && refused ? { className: `${own.className} refused` } : own;
    if (Object.keys(next).every((property) => same(props[property], next[property]))) continue;
    Object.assign(props, next);
    if (role === "slider") expectSliderAt(name, next.value);
    setProps({ role, name }, next);
  }
}

export function startControls() {
  window.addEventListener("dsuwb:controls", onReport);
  watchSliders(
    (name, value) => onReport({ detail: [{ id: { role: "slider", name }, property: "value", value }] }),
    (name) => shown.get(`slider:${name}`)?.step,
  );
  onClick("reset", (name, button) => {
    button.closest(".control").querySelector("[role=slider], input")?.focus();
    change({ action: "reset", name });
  });
  onActions({ "more-chips": (button) => (button.textContent = button.parentElement.classList.toggle("all") ? "Fewer" : "More…") });
  const onToggle = ({ target }) => {
    const title = target.dataset.fold;
    if (!title || !target.open || view.folds.includes(title)) return;
    view.folds.push(title);
    pollSoon();
  };
  document.addEventListener("toggle", onToggle, true);
}
