from dsuwb.web.page import LINK_SLIDERS, Page

PAGE = Page(
    name="estimation",
    position=5,
    menu="Estimation",
    title="Blind channel estimation",
    lead="Finding the signature from the code and the samples alone.",
    panel={
        "Estimator": ("estimator.power", "points", "estimation.powers", "delay_spread_ns", "estimator.basis"),
        "Link": LINK_SLIDERS,
    },
    strip=("estimation.estimators", "preset", "channel"),
    matters={
        **dict.fromkeys(("signature_error-spread", "channel_mse-spread"), ("snr_db", "users")),
        **dict.fromkeys(("signature_error-power", "channel_mse-power"), ("delay_spread_ns", "snr_db")),
    },
    labels={"points": "Delay spreads to compare (ns)"},
    notes={
        "signature_error": r"""$1 - {|\hat{\mathbf{p}}^H \mathbf{p}|}^2 / \|\hat{\mathbf{p}}\|^2
\|\mathbf{p}\|^2$ is what a receiver feels. The estimators seek the channel whose signature
$\mathbf{R}^{-m}$ weighs least.""",
        "channel_mse": r"""The paper's $\|\mathbf{h} - \hat{\mathbf{h}}\|^2$ has a floor: at 10 ns,
chip-rate samples show only 28 of the 80 directions of $\mathbf{h}$. The chip basis leaves the other 52
out.""",
    },
)
