// Parts of a reply that are named "slot:NAME" become the children of the shell's element NAME.
import { setProps } from "../dom.mjs";

const PREFIX = "slot:";

/** @param {Record<string, unknown>} parts */
export function showSlots(parts) {
  for (const [name, children] of Object.entries(parts)) {
    if (name.startsWith(PREFIX)) setProps(name.slice(PREFIX.length), { children });
  }
}
