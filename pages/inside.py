from dsuwb.web.page import LINK_SLIDERS, RECEIVER_SLIDERS, Page

PAGE = Page(
    name="inside",
    position=9,
    menu="Inside",
    title="Inside one run",
    lead="Watch a single filter learn, symbol by symbol.",
    panel={"Run": ("inside.receiver", "draw"), "Link": LINK_SLIDERS, "Receiver": RECEIVER_SLIDERS},
    strip=("appendix.v",),
    presents="outputs",
    film_panels=("outputs", "passage", "spectrum", "columns", "signature", "learning"),
    notes={
        "cost": r"""With $y = v\,b_1 + \varepsilon\,b_2$ and no noise, the cost is $\frac{1}{2} (v^2 +
{|\varepsilon|}^2 - 1)^2 + 2 v^2 (\mathrm{Re}\,\varepsilon)^2$. For $v \ge 1$ it is least with the
interferer shut out.""",
        "cuts": r"""Below $v = 1$ the minimum splits, to $\varepsilon = \pm j\sqrt{1 - v^2}$: the filter
lets interference in, in quadrature, to bring $|y|$ up to 1.""",
    },
)
