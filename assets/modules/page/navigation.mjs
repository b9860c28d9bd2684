// The bar at the top: where each link leads, which page is open, and the links that skip it.
import { all, around, one } from "./elements.mjs";

/**
 * @param {string} page The one that is open.
 * @param {string} carried The query that follows the viewer from page to page.
 */
export function showNavigation(page, carried) {
  for (const link of all(".top :is(.brand, nav a), a.onward")) {
    link.setAttribute("href", `${link.getAttribute("href")?.split("?")[0]}?${carried}`);
    link.ariaCurrent = link.dataset.page === page ? "page" : null;
  }
  for (const group of all(".top .menu")) {
    const [here, name] = [one(".here", group), group.querySelector("[aria-current] b")?.textContent ?? ""];
    if (here.textContent !== name) here.textContent = name;
  }
}

/** Under the page's <base>, an address of a mere "#name" would lead to the first page. */
function skip(/** @type {Event} */ event) {
  const target = around(event, 'a[href^="#"]')?.getAttribute("href");
  if (!target) return;
  event.preventDefault();
  event.stopPropagation();
  one(target).focus({ preventScroll: true });
  if (target !== "#side") one(target).scrollIntoView();
}

export function startNavigation() {
  document.addEventListener("click", skip, true);
  // A link in a menu is out of sight once it has been followed, so the keyboard goes on in the new page.
  one(".top nav").addEventListener("click", (event) => around(event, "a") && one("#main").focus({ preventScroll: true }));
}
