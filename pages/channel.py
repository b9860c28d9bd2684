from dsuwb.web.page import LINK_SLIDERS, Page

PAGE = Page(
    name="channel",
    position=6,
    menu="Channel",
    title="Channel",
    lead="From rays in a room to the signature that a receiver sees.",
    panel={
        "Look at": ("channel", "draw", "user", "delay_spread_ns", "channel_estimator"),
        "Link": LINK_SLIDERS,
    },
    matters=dict.fromkeys(("taps", "spectrum", "signature"), ("delay_spread_ns", "channel")),
    has_legends=True,
    notes={
        "rays": "The models' rays arrive in clusters. Clusters, and the rays in each, fade with delay.",
        "taps": """The response on the tap grid. What lies beyond the delay spread is dropped, and power
control scales the rest up, so the loss does not show in the SNR.""",
        "spectrum": "Echoes carve deep notches. In CM1 and CM2, the gain also falls with frequency.",
        "profile": "The mean over draws, with its 95% band. The first ray always arrives at zero.",
        "signature": r"""$\mathbf{p} = \mathbf{C} \mathbf{h}$ is the code, smeared by the channel. The
estimate is the one at the end of this run, at unit length.""",
        "pulse": "Roll-off 0.5. As in the paper it is one chip wide, which is three samples.",
        "code": r"Chips of $\pm 1/\sqrt{N_c}$, random or a Gold code, new for each user and draw.",
    },
)
