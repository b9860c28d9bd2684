import dsuwb

SMALL = "runs=10&symbols=200&snr_db=10&receivers=rake,full_rls,mmse"


def point_at(tab, chart, series, place):
    """Moves the mouse onto a point of a curve, and returns that point's own datum."""
    plot = tab.page.locator(f'[data-chart="{chart}"] .js-plotly-plot')
    plot.scroll_into_view_if_needed()
    x, y, datum = plot.evaluate(
        """(plot, [series, place]) => {
            const trace = plot._fullData.find((trace) => trace.meta?.series === series);
            const [{xaxis, yaxis}, box] = [plot._fullLayout, plot.getBoundingClientRect()];
            return [box.x + xaxis._offset + xaxis.d2p(trace.x[place]),
                    box.y + yaxis._offset + yaxis.d2p(trace.y[place]), trace.customdata?.[place]];
        }""",
        [series, place],
    )
    tab.page.mouse.move(x, y - 1)
    tab.page.mouse.move(x, y)
    return datum


def test_the_switch_stays_in_the_link_and_a_stored_link_keeps_the_mean(tab_at):
    tab, result = tab_at(f"?{SMALL}").settle(), dsuwb.run("convergence", f"?{SMALL}")
    tab.shows("ber", result, "rake", "ber_predicted_90")
    assert tab.query["ber_view"] == "90"
    tab.press("Pin")
    tab.enter("snr_db", "5")
    tab.press("Mean")
    tab.shows("ber", result, "rake", "ber_predicted", pin=0)
    assert tab.page.get_by_role("button", name="Mean", exact=True).get_attribute("aria-pressed") == "true"
    tab.move_to(f"?format=1&{SMALL}").shows("ber", result, "rake", "ber_predicted")


def test_a_band_shows_for_the_curve_pointed_at_or_chosen(tab_at):
    tab = tab_at(f"?{SMALL}").settle()

    def bands():
        return tab.page.locator('[data-chart="ber"] .trace:has(.js-fill)').evaluate_all(
            "all => all.map((band) => getComputedStyle(band).opacity)"
        )

    tab.until(lambda: bands() == ["0", "0", "0"])
    point_at(tab, "ber", "rake", 80)
    tab.until(lambda: bands() == ["1", "0", "0"])
    tab.page.mouse.down()
    plot, width = tab.page.locator('[data-chart="ber"] .js-plotly-plot'), "plot => plot._fullLayout.width"
    before = plot.evaluate(width)
    tab.page.set_viewport_size({"width": 1360, "height": 768})  # A redraw in the middle of the click.
    tab.until(lambda: plot.evaluate(width) != before)
    tab.page.mouse.up()
    tab.until(lambda: tab.query.get("band") == "rake")
    tab.control("receivers").get_by_text("MMSE bound", exact=True).hover()
    tab.until(lambda: bands() == ["1", "0", "1"])


def test_a_log_axis_has_the_range_that_it_is_given(tab_at):
    tab = tab_at("snr?runs=2&symbols=100&points=0,2,12&receivers=mmse").settle()
    plots = tab.page.locator("#cards .js-plotly-plot")
    tab.until(lambda: tab.traces("coded") and tab.traces("uncoded"))
    ranges = plots.evaluate_all("all => all.map((plot) => plot._fullLayout.yaxis.range)")
    assert ranges[0] == ranges[1] == [-7, 0]


def test_a_bad_run_opens_on_the_inside_page(tab_at):
    tab = tab_at(f"?{SMALL}").settle()
    tab.until(lambda: tab.traces("runs"))
    run = point_at(tab, "runs", "full_rls", 0)
    tab.until(lambda: point_at(tab, "runs", "full_rls", 0) and tab.page.locator(".on-link").count())
    tab.page.mouse.down()
    tab.page.mouse.up()
    (row,) = tab.until(lambda: tab.table("diagnosis"))
    rows = dsuwb.run("convergence", f"?{SMALL}").rows
    worst = max((row.value, row.x) for row in rows if row[:2] == ("full_rls", "ber_run"))
    assert (tab.query["draw"], tab.query["sir_db"], run) == (str(run), "none", worst[1])
    assert row[0].startswith(f"{worst[0]:.1e}"[:3])
