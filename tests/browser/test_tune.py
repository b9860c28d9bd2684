import dsuwb
from tests.support import values

LINK = (
    "tune?symbols=60&spreading_gain=16&delay_spread_ns=2&users=3&runs=3&receivers=jio_nsg,mmse&rank=2&v=0.3"
)


def test_adopted_settings_keep_the_held_rank_and_give_the_ranked_sinr_elsewhere(tab_at):
    def row():
        return next((row for row in tab.table("tuned") if row[0] == "JIO-NSG"), [""] * 7)

    tab = tab_at(LINK).settle()
    tab.control("tune.hold").get_by_text("Rank", exact=True).click()
    tab.until(lambda: "held: D\u00a0=\u00a02" in row()[3])
    tab.settle()
    ranked = values(dsuwb.run("tune", tab.page.url), "jio_nsg")[60]
    assert row()[1].startswith(f"{ranked:.1f} dB")
    assert tab.traces("nearby-jio_nsg")

    tab.press("Adopt")
    tab.until(lambda: row()[-1] == "In use")
    assert (tab.query["rank"], "jio_nsg.v" in tab.query) == ("2", True)
    tab.visit("convergence")
    tab.until(lambda: abs((tab.drawn("sinr", "jio_nsg", "sinr_db") or [0])[-1] - ranked) < 1e-6)
