from dsuwb.web.page import LINK_SLIDERS, RECEIVER_SLIDERS, USUAL_STRIP, Page

PAGE = Page(
    name="tune",
    position=8,
    menu="Tune",
    title="Tune",
    lead="The best receiver and settings for a link.",
    panel={
        "Search": ("tune.goal", "tune.hold"),
        "Link": LINK_SLIDERS,
        "Present settings": RECEIVER_SLIDERS,
    },
    strip=USUAL_STRIP,
    after_tables=("cost", "nearby"),
    notes={
        "cost": """Up and to the left is better. Each line runs from a receiver's present settings to its
best, the star. Table II has no count for those drawn as level lines.""",
        "nearby": """One setting moves while the others stay at their best. A flat curve needs no care,
and a steep one does. Point at a dot for its value.""",
    },
)
