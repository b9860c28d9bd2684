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
    film_panels={
        "outputs": ("outputs", "bits"),
        "passage": ("sources", "tone_mhz", "leaks", "noise_power", "tone_power"),
        "spectrum": ("filters", "chip_rate_mhz", "tone_mhz"),
        "columns": ("filters", "columns"),
        "signature": ("signature", "signatures", "estimates"),
        "learning": (),
    },
    matters={"outputs": ("v", "users"), "spectrum": ("sir_db",), "columns": ("rank",)}
    | dict.fromkeys(("cost", "cuts"), ("appendix.v",)),
    notes={
        "cost": r"""With $y = g\,b_1 + \varepsilon\,b_2$ and no noise, the cost is $\frac{1}{2} (g^2 +
{|\varepsilon|}^2 - 1)^2 + 2 g^2 (\mathrm{Re}\,\varepsilon)^2$. For $g \ge 1$ it is least with the
interferer shut out. With a known signature, $g$ is the constraint $v$.""",
        "cuts": r"""Below $g = 1$ the minimum splits, to $\varepsilon = \pm j\sqrt{1 - g^2}$: the filter
lets interference in, in quadrature, to bring $|y|$ up to 1.""",
    },
)
