from dash import html

from dsuwb.teaching.glossary import sections
from dsuwb.teaching.terms import Term
from dsuwb.web.components.elements import with_subscripts
from dsuwb.web.page import Page


def _entry(term: Term) -> html.Div:
    name = html.Dt([html.B(with_subscripts(term.name)), html.I(term.stands_for)])
    return html.Div([name, html.Dd(with_subscripts(term.meaning))])


def _terms() -> html.Div:
    cards = [
        html.Section([html.H2(title), html.Dl([_entry(term) for term in terms])], className="card")
        for title, terms in sections().items()
    ]
    return html.Div(cards, className="glossary")


PAGE = Page(
    name="glossary",
    position=12,
    menu="Glossary",
    title="Glossary",
    lead="What each term and each receiver means, in a line or two.",
    body=_terms,
)
