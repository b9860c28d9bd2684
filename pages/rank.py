from dsuwb.web.page import LINK_SLIDERS, RECEIVER_SLIDERS, USUAL_STRIP, Page

PAGE = Page(
    name="rank",
    position=4,
    menu="Rank",
    title="Rank",
    lead="What the rank D buys, and whether choosing it on the fly helps.",
    panel={"Read at": ("symbols",), "Link": LINK_SLIDERS, "Receivers": RECEIVER_SLIDERS},
    strip=USUAL_STRIP,
    notes={
        "rank": r"""Flat lines do not depend on $D$. The batch design of Section III is one of them: its
$\mathbf{T}_{\mathrm{opt}}$ has rank one, so every $D$ reaches the same filter. For JIO, $D$ changes only
the way there; for the MSWF it also limits where the way can end.""",
        "adaptation": r"""Section VI-B adapts at $D_{\mathrm{max}}$ and puts out the leading $D$ columns
with the lowest running cost. Lines are predicted, dots counted.""",
        "chosen": r"""A truncated filter breaks the constraint $\mathbf{w}^H \hat{\mathbf{p}} = v$, which
raises its cost. With the paper's settings the rule therefore stays close to $D_{\mathrm{max}}$.""",
    },
)
