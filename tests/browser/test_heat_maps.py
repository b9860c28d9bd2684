import numpy as np

LINK = (
    "sweep?users=12&channel=cm1&snr_db=12&sir_db=-10&sweep.x=rank&sweep.y=forgetting"
    "&runs=2&symbols=200&sweep.y_points=0.95,0.9975,0.9995,1"
)
_COLOUR_SCALE = """() => {
    const [{zmin, zmax}] = document.querySelector('[data-chart="heat-jio_rls"] .js-plotly-plot')._fullData;
    return [zmin, zmax];
}"""


def test_a_heat_map_of_rank_and_forgetting_shows_the_answer(tab_at):
    tab = tab_at(LINK).settle()
    chart = tab.page.locator('[data-chart="heat-full_rls"]')
    assert chart.locator(".xtick text").all_text_contents()[:6] == ["1", "2", "3", "4", "5", "6"]

    heat, stars = tab.traces("heat-full_rls")
    assert "at any D" in chart.inner_text()
    assert (len(stars["x"]), len(set(stars["y"]))) == (len(heat["x"]), 1)

    cells = np.array(tab.traces("heat-jio_rls")[0]["z"], float)
    lowest, highest = tab.page.evaluate(_COLOUR_SCALE)
    assert np.nanmin(cells) < lowest < np.nanmedian(cells) < highest == np.nanmax(cells)

    best = tab.table("best")
    assert (best[0][0], best[0][2]) == ("WL-DD", "any point")
    assert "WL-DD" in tab.page.inner_text("#finding")
