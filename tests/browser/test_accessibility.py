"""axe-core on every page, and the ways of a keyboard."""

from axe_playwright_python.sync_playwright import Axe

from dsuwb.web.page import load_pages

SMALL = "runs=1&symbols=40&receivers=full_rls,jio_rls,mmse&claims.readings=default"
# axe cannot judge the inside of a plot. So requests are held back while the page is dark, or all plots
# would be drawn again, twice. Only colours differ in the dark, so only they are audited there.
_AUDIT = """async ([include, isAlsoDark]) => {
    const audit = async (scheme, options) => {
        const {dataset} = document.documentElement;
        if (dataset.mantineColorScheme !== scheme) dataset.mantineColorScheme = scheme;
        const context = {...(include && {include}), exclude: [".main-svg"]};
        const found = await axe.run(context, {resultTypes: ["violations"], ...options});
        const where = `${document.title}, ${scheme}`;
        return found.violations.flatMap(({id, nodes}) =>
            nodes.map((node) => `${where}: ${id} at ${node.target}: ${node.failureSummary}`));
    };
    const fetchAsUsual = window.fetch;
    window.fetch = () => new Promise(() => {});
    const ofColour = {runOnly: ["color-contrast", "link-in-text-block"]};
    const inTheDark = isAlsoDark ? await audit("dark", ofColour) : [];
    window.fetch = fetchAsUsual;
    return [...inTheDark, ...(await audit("light", {}))];
}"""
LIKE_ANOTHER = ("users", "sir")
"""Pages that are built as the SNR page is."""
WITH_OWN_COLOURS = ("introduction", "lessons", "paper", "inside", "convergence")
"""The other pages have no colours that these lack."""


def violations(tab, within=None, is_also_dark=True):
    return tab.page.evaluate(_AUDIT, [within, is_also_dark])


def test_axe_finds_no_fault_on_any_page_light_or_dark(open_tab):
    tab = open_tab(f"glossary?{SMALL}").settle()
    tab.page.evaluate(Axe().axe_script)
    found = []
    for name in sorted(
        load_pages().keys() - set(LIKE_ANOTHER), key=lambda name: (name == "convergence", name)
    ):
        tab.move_to(f"{name}?{SMALL}").settle()
        if name == "introduction":
            tab.page.wait_for_selector('[data-figure="near_far"] svg')
        within = None if name == "convergence" else [".frame"]  # The bar at the top is the same on all.
        found += violations(tab, within, name in WITH_OWN_COLOURS)
    tab.press("Pin")
    tab.enter("users", "12")
    for label in ("Share", "Upload a channel…", "Present", "Choose…"):
        tab.press(label)
        has_dialog = label != "Present"
        found += violations(tab.settle(), ["dialog[open]"] if has_dialog else None)
        if has_dialog:
            tab.page.keyboard.press("Escape")
    tab.press("Leave")
    tab.visit("lessons")
    tab.page.get_by_role("link", name="What does the constraint v do?").click()
    tab.page.locator('[data-choice="wrong"]').first.click()
    tab.press("Do it for me")
    found += violations(tab.settle())
    assert found == []


def test_the_keyboard_soon_reaches_pin_and_keeps_its_place_after_saving(open_tab):
    tab = open_tab("?runs=2&symbols=100", viewport={"width": 1280, "height": 720}).settle()
    keyboard = tab.page.keyboard

    def focused():
        return tab.page.evaluate("document.activeElement.textContent")

    keyboard.press("Tab")
    assert focused() == "Skip to the content"
    keyboard.press("Enter")
    assert "Pin" in [keyboard.press("Tab") or focused() for _ in range(4)]
    assert tab.query["runs"] == "2"

    card = tab.page.locator('[data-chart="sinr"]')
    card.locator(".menu summary").press("Enter")
    with tab.page.expect_download():
        card.locator('[data-save="csv"]').press("Enter")
    assert focused() == "Save"

    tab.press("Pin")
    tab.enter("users", "20")
    tab.page.wait_for_selector(".against-pin")
    scoreboard = tab.settle().page.locator('[data-table="scoreboard"] .scroll')
    assert scoreboard.evaluate("table => table.scrollWidth <= table.clientWidth")
