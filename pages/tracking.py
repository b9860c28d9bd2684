from dsuwb.web.page import LINK_SLIDERS, RECEIVER_SLIDERS, USUAL_STRIP, Page

PAGE = Page(
    name="tracking",
    position=4,
    menu="Tracking",
    title="Tracking",
    lead="How soon each receiver is back when the link changes.",
    panel={
        "Event": ("change.at", "change.users", "change.near_far_db", "change.sir_db", "change.channel"),
        "Trade-off": ("tracking.x", "points"),
        "Link": LINK_SLIDERS,
        "Receivers": RECEIVER_SLIDERS,
    },
    strip=USUAL_STRIP,
    matters=dict.fromkeys(("sinr", "ber"), ("forgetting", "change.users", "step")),
    notes={
        "sinr": """The shade begins at the event. The bound knows the new statistics at once, and steps. The
receivers have to learn them from the samples.""",
        "ber": """Lines give the exact error probability of the filter in force, and dots the errors counted
over each fifteenth of the run.""",
        "recovery": """Symbols until a receiver is within 1 dB of where it ends; no point where it stays lost.
Read it with the steady loss: a short memory may arrive sooner only because it ends lower.""",
        "loss": r"""A short memory, $1/(1 - \alpha)$ symbols, or a large step leaves the filter noisy. Too
small a step has not arrived by the end of the run. For JIO-NSG the step is that of $\mathbf{T}$.""",
    },
)
