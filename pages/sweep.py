from dsuwb.web.page import LINK_SLIDERS, RECEIVER_SLIDERS, USUAL_STRIP, Page

PAGE = Page(
    name="sweep",
    position=8,
    menu="Sweep",
    title="Sweep anything",
    lead="Any metric against one setting, or against two.",
    panel={
        "Sweep": ("sweep.metric", "sweep.x", "points", "sweep.y", "sweep.y_points"),
        "Link": LINK_SLIDERS,
        "Receivers": RECEIVER_SLIDERS,
    },
    strip=USUAL_STRIP,
    notes={
        "sweep": """A star marks each receiver's best point. Adopt it in the table below, and it holds on
every page. A flat line does not depend on the swept setting.""",
        "heat": """Brighter is better, and the star marks the best cell. Each map has its own scale.
Receivers that depend on neither setting get no map.""",
    },
)
