"""The glossary: every term and every receiver. Tips on words, controls and chips all come from here."""

from ..planning.catalogue import owner_label
from ..receivers import REGISTRY, Series
from .terms import ESTIMATORS, LINK, MEASURES, METHODS, Term

PAPER_ADDRESS = "https://arxiv.org/abs/1305.2974"

_IN_PLAIN_WORDS = {
    "rake": "The filter matched to our signature. It rakes in every echo, and ignores the other users.",
    "full_nsg": "A blind CCM filter that adapts all M weights, by small gradient steps.",
    "full_rls": "A blind CCM filter that adapts all M weights, by least squares.",
    "mswf_nsg": "A blind CCM filter in D directions that a recipe picks, adapted by gradient steps.",
    "mswf_rls": "A blind CCM filter in D directions that a recipe picks, adapted by least squares.",
    "jio_nsg": "The paper's cheap CCM receiver: T and the filter behind it take gradient steps in turn.",
    "jio_rls": "The paper's main CCM receiver: T and the short filter behind it are fitted in turn.",
    "jio_rls_auto": "JIO-RLS that chooses its own rank as it goes.",
    "wl_dd": "A blind receiver of our own, not the paper's. It trains on its own decisions.",
    "moe_rls": "The classic blind receiver: the weakest output that keeps the gain on our signature.",
    "trained_nlms": "Not blind: it learns from known bits by gradient steps, then from its own decisions.",
    "trained_rls": "Not blind: it learns from known bits by least squares, then from its own decisions.",
    "decorrelator": "A yardstick: told every user's signature, it nulls them all, whatever noise that adds.",
    "mmse": "A yardstick: the best linear filter for the complex output, told every user's signature. Only "
    "Re y decides a bit, so a receiver that neglects Im y can pass it.",
    "wl_mmse": "A yardstick: the best filter for Re y, told every user's signature. No filter can pass it.",
}

_ACRONYMS = {term.name: term for term in METHODS if term.stands_for}


def _term_of(series: Series) -> Term:
    """A receiver's glossary entry, with the acronyms in its label and description spelt out."""
    meaning = _IN_PLAIN_WORDS.get(series.name, series.summary)
    if not series.from_paper and "paper" not in meaning:
        meaning += " It is not from the paper."
    words = f"{series.label} {meaning}".replace("-", " ").replace(",", " ").split()
    spelt = [f"{word}: {_ACRONYMS[word].stands_for}" for word in dict.fromkeys(words) if word in _ACRONYMS]
    return Term(series.label, "; ".join(spelt), meaning, (series.label,))


def sections() -> dict[str, tuple[Term, ...]]:
    """All terms under their headings. The receivers include any that a plugin has added."""
    return {
        "The link": LINK,
        "Measures": MEASURES,
        "Methods": METHODS,
        "Receivers and bounds": tuple(map(_term_of, REGISTRY.values())),
        "Channel estimators": ESTIMATORS,
    }


def term_for_setting(name: str) -> Term | None:
    """``jio_rls.rank`` has the term of ``rank``, and ``jio_nsg.step_t`` that of ``step``."""
    own = name.partition(".")[2].partition("_")[0] if owner_label(name) else name
    return next((term for term in (*LINK, *MEASURES, *METHODS) if own in term.settings), None)
