"""The paper, figure by figure."""

from dsuwb.experiments.paper import PAPER
from dsuwb.experiments.stored import stored_run

_LABELS_FIT = """(cards) => cards.every((card) => {
    const plot = card.querySelector(".graph").getBoundingClientRect();
    const labels = [...card.querySelectorAll(".curve-labels button")];
    return labels.length && labels.every((label) => label.getBoundingClientRect().right <= plot.right + 12);
})"""


def test_the_stored_figures_have_verdicts_and_lead_to_live_runs(tab_at):
    tab, report = tab_at("paper").settle(), PAPER.plan({}).report({})
    page, cards = tab.page, tab.page.locator("[data-chart]")
    assert page.inner_text("#finding") == report.finding
    assert page.locator(".verdict .stamp").all_inner_texts() == [own.verdict.text for own in report.charts]
    assert cards.count() == page.locator("#cards .js-plotly-plot").count() == 9
    assert cards.evaluate_all(_LABELS_FIT)
    runs = f"{stored_run('paper').runs:,} runs"
    assert f"from a stored run of {runs}" in page.inner_text("#remarks")

    table = page.locator('[data-table="claims"]')
    assert table.locator("table").is_hidden()
    table.locator("summary").click()
    tab.until(lambda: tab.query.get("open") == "claims")
    assert table.locator("table").is_visible()

    page.locator('[data-chart="fig5"]').get_by_role("link", name="Try it live").click()
    page.get_by_role("link", name="The paper's Fig. 5").wait_for()
    assert tab.query["preset"] == "best_reading"

    tab.move_to("paper?runs=1").settle().press("Run it live")
    tab.until(lambda: "This is a live run" in page.inner_text("#remarks"))
    assert tab.query["paper.source"] == "live"
    assert "Stored" not in page.inner_text("#progress-text")
    tab.press("Back to the stored run")
    tab.until(lambda: page.inner_text("#progress-text") == f"Stored: {runs}")
