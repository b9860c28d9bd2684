from dash import html

from dsuwb.web.page import Page

_PREFACE = """The paper does not define its SNR, its SINR or the length of a run, and only cites its
baselines, so a verdict here is about our reading of it. Ours: SNR is energy per channel symbol over N₀; a
run has 1500 symbols, with errors counted after 500; full-rank and MSWF receivers are our reconstructions,
with the paper's settings. Other choices may give other results, and each link opens the experiment for
you to try them. A claim holds if its whole interval lies above the threshold, does not hold if none of it
does, and is otherwise undecided.

With the paper's settings, the coded error rates level off above 10⁻³: two or three runs in 200, with a poor
channel estimate, make all the errors. That leaves the claims about them without a figure. The tuned preset
has no such floor, and more of the claims hold with it."""

PAGE = Page(
    name="claims",
    position=11,
    menu="Claims",
    title="The paper's claims",
    lead="What Li and de Lamare report, beside what we measure.",
    panel={"Check with": ("runs", "seed", "preset", "estimator.phase")},
    body=lambda: html.Div([html.P(part) for part in _PREFACE.split("\n\n")], className="card prose"),
)
