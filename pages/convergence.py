from dsuwb.web.page import LINK_SLIDERS, RECEIVER_SLIDERS, USUAL_STRIP, Page

PAGE = Page(
    name="convergence",
    position=0,
    menu="Convergence",
    title="Convergence",
    lead="How fast each receiver learns, and how well.",
    panel={"Link": LINK_SLIDERS, "Receivers": RECEIVER_SLIDERS},
    strip=USUAL_STRIP,
    presents="sinr",
    after_tables=("runs",),
    notes={
        "ber": r"""Lines give the exact error probability of the filter in force. Point at one for
its 95% band, and click to keep it. The paper shows the mean, which a few bad runs decide; there, dots are
counted errors, and ▽ marks where they stop.""",
        "runs": """Each dot is one run, with its own codes and channels. The few at the far right make
nearly all of a good receiver's errors. Click one to see what went wrong in it.""",
        "sinr": r"""The wanted part of $\mathrm{Re}\,y$, with $y = \mathbf{w}^H \mathbf{r}$, against all
else in it. Bands are 95% intervals between runs. WL-DD, under More…, is ours: it can pass the linear
bound because BPSK is real.""",
    },
)
