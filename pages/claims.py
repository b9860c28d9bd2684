from dash import html

from dsuwb.web.page import Page

_METHOD = (
    (
        "Readings.",
        "The paper leaves much open, so each claim is tried four ways. Default has the printed settings, "
        "equal received power and the first tap's phase. Ideal phase removes that weak reference. Transmit "
        "power lets the users fade. Tuned gives every receiver its best settings.",
    ),
    (
        "Verdicts.",
        "A claim holds if its whole 95% interval lies above its threshold, does not hold if it lies below, "
        "and is otherwise undecided. Receivers are compared on the same runs, by the paper's own metric.",
    ),
    (
        "Two statistics.",
        "The paper shows means over 200 runs. One failed run moves such a mean by 10⁻³, so its interval "
        "allows for one not yet seen, and often decides nothing. The rate that 90% of runs beat is firmer.",
    ),
    (
        "What is ours.",
        "The definitions of SNR and SINR, runs of 1500 symbols with errors counted after 500, and the "
        "full-rank and MSWF receivers, which the paper only cites.",
    ),
)


def _method() -> html.Details:
    parts = [html.P([html.B(f"{lead} "), text]) for lead, text in _METHOD]
    return html.Details(
        [html.Summary("How the claims are judged"), html.Div(parts, className="prose")],
        className="card method",
    )


PAGE = Page(
    name="claims",
    position=11,
    menu="Claims",
    title="The paper's claims",
    lead="What Li and de Lamare report, beside what we measure.",
    panel={"Check with": ("claims.readings", "runs", "seed", "preset")},
    body=_method,
)
