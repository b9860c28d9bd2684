from dash import html

from dsuwb.experiments.paper import OTHER_READINGS_RUNS
from dsuwb.web.page import Page

_METHOD = (
    (
        "Readings.",
        "The paper leaves much open. The best reading keeps every printed value, and sets the rest so that "
        "each receiver does its best. One v for all gives every receiver JIO-RLS's v of 0.5. The first "
        "reading makes the plainest choices, and ideal phase and transmit power each change one of those. "
        "Tuned also changes printed values.",
    ),
    (
        "Verdicts.",
        "A claim holds if its whole 95% interval lies above its threshold, does not hold if it lies below, "
        "and is otherwise undecided. Receivers are compared on the same runs, by the paper's own metric.",
    ),
    (
        "Two statistics.",
        "The paper shows means over 200 runs. One failed run moves such a mean by 10⁻³, so its interval "
        "often decides nothing. Beside a chart of error rates, the verdict goes by "
        "the rate that 90% of runs beat.",
    ),
    (
        "What is ours.",
        "The definitions of SNR and SINR, runs of 1500 symbols with errors counted after 500, and the "
        "full-rank and MSWF receivers, which the paper only cites.",
    ),
)


def _method(*more: html.P) -> html.Details:
    parts = [html.P([html.B(f"{lead} "), text]) for lead, text in _METHOD]
    return html.Details(
        [html.Summary("How the claims are judged"), html.Div([*parts, *more], className="prose")],
        className="card method",
    )


def _method_and_link() -> html.Details:
    link = html.A("Try any reading live", href="claims?claims.coded=predicted&claims.readings=one_v")
    return _method(
        html.P([f"The stored run has {OTHER_READINGS_RUNS} runs of each other reading. ", link, "."])
    )


PAPER = Page(
    name="paper",
    position=11,
    menu="The paper",
    title="The paper, figure by figure",
    lead="What Li and de Lamare report, beside what we measure.",
    strip=("runs", "seed"),
    body=_method_and_link,
    presents="fig5",
    has_folds=False,
)

CLAIMS = Page(
    name="claims",
    position=11,
    menu="Claims",
    title="The paper's claims",
    lead="Every claim, under the readings that you choose.",
    panel={"Check with": ("claims.readings", "claims.coded", "runs", "seed", "preset")},
    body=_method,
)
