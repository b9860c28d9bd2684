from dsuwb.web.page import Page

PAGE = Page(
    name="complexity",
    position=7,
    menu="Complexity",
    title="Complexity",
    lead="The paper's Table II: operations for each symbol.",
    panel={
        "Sizes": ("rank", "jio_nsg.iterations", "estimator.power", "delay_spread_ns", "spreading_gain"),
        "Show": ("complexity.parts", "complexity.measure"),
    },
    matters=dict.fromkeys(("multiplications-rank", "additions-rank"), ("delay_spread_ns",)),
    folded_charts={"additions": "Charts of additions"},
    notes={
        "multiplications-spread": r"""The window $M$ and the taps $L$ both grow with the delay spread.
JIO-NSG alone is linear in $M$.""",
        "multiplications-rank": """Choose “Both, summed”, and the receivers draw together: as printed, an
estimator costs many times more than the receiver that it serves.""",
    },
)
