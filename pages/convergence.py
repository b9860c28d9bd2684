from dsuwb.web.page import LINK_SLIDERS, RECEIVER_SLIDERS, USUAL_STRIP, Page

PAGE = Page(
    name="convergence",
    position=0,
    menu="Convergence",
    title="Convergence",
    lead="How fast each blind receiver learns, and where it ends.",
    panel={"Link": LINK_SLIDERS, "Receivers": RECEIVER_SLIDERS},
    strip=USUAL_STRIP,
    notes={
        "ber": r"""Lines give the exact error probability of the filter in force, and dots the errors
counted in $\mathrm{sign}\,\mathrm{Re}\,y$; ▽ is an upper bound where none occurred. Floors come largely
from a few runs with a poor phase reference.""",
        "sinr": r"""The wanted part of $\mathrm{Re}\,y$, with $y = \mathbf{w}^H \mathbf{r}$, against all
else in it. Bands are 95% intervals between runs. WL-DD is ours, not the paper's: it can pass the linear
bound because BPSK is real.""",
    },
)
