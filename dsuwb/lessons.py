"""The guided experiments. tests/test_lessons.py holds the main statement of each."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Lesson:
    question: str
    page: str
    settings: Mapping[str, object]
    move: str
    look: str
    why: str


# Tuned receivers, so that a lesson shows its own effect and not that of a poor start.
_TUNED = {"preset": "tuned", "runs": 40}

LESSONS = {
    "near_far": Lesson(
        "Why does the RAKE fail beside a loud neighbour?",
        "convergence",
        _TUNED | {"receivers": "rake,full_rls,mmse"},
        "Near-far, under “More of the link”, from 0 to 10 dB. Press Pin first.",
        "the RAKE to drop by nearly 10 dB, while the bound stays put and RLS ends less than 1 dB lower.",
        "The RAKE matches our signature and ignores the others, so whatever of them overlaps it grows with "
        "their power. A filter with 59 taps has room to null six users at any strength.",
    ),
    "nsg_rls": Lesson(
        "What does RLS buy over a gradient step?",
        "convergence",
        _TUNED | {"receivers": "full_nsg,full_rls,mmse"},
        "K from 7 to 3, and then to 14.",
        "the gap after 250 symbols: about 1 dB with 3 users, and about 5 dB with 14.",
        "One step size must serve every direction, so NSG is slow along the weak ones. RLS whitens the "
        "input first. The scoreboard shows the price in multiplications.",
    ),
    "step": Lesson(
        "How large should a step be?",
        "convergence",
        {"runs": 40, "receivers": "full_nsg,mmse", "signature": "known", "start": "signature", "step": 0.1},
        "μ from 0.1 to 1, and then down to 0.025. Pin each.",
        "the large step to lead after 100 symbols but end over 2 dB lower. "
        "The small one is still climbing at the end.",
        "Each step follows the noise in one symbol as well as the signal. A large step learns fast, and "
        "then keeps jittering about the best filter.",
    ),
    "constraint": Lesson(
        "What does v do?",
        "inside",
        {"inside.receiver": "full_rls", "signature": "known", "sir_db": "none", "v": 1.2},
        "the scrubber to the end, and then v from 1.2 down to 0.5.",
        "the two clusters of y to spread along the unit circle, and the SINR to fall.",
        "The cost wants |y| = 1. If our own signal is held below that, the filter makes up the rest with "
        "interference, first in quadrature. The cost surface further down shows its minimum splitting.",
    ),
    "rank": Lesson(
        "What does rank buy?",
        "rank",
        _TUNED | {"runs": 20, "receivers": "rake,mswf_rls,jio_rls,mmse"},
        "Symbols from 1500 down to 250.",
        "the MSWF to equal the RAKE at D = 1 and gain over 5 dB by D = 4, "
        "while JIO-RLS gains nothing from more columns.",
        "The MSWF's first column is the signature, and each further one adds a direction to work in. JIO "
        "adapts its columns freely, so a single one can already be any filter.",
    ),
    "tone": Lesson(
        "Who survives a narrowband tone?",
        "convergence",
        _TUNED | {"receivers": "rake,full_nsg,full_rls,mmse"},
        "SIR from none to −20 dB, a tone with a hundred times our power.",
        "the RAKE and NSG to lose over 5 dB, and RLS to end less than 1 dB lower.",
        "A tone takes up one direction of 59, so nulling it is almost free. But it dominates the input's "
        "energy, by which NSG divides its step. The Inside page shows the notch.",
    ),
    "blind": Lesson(
        "What is the price of being blind?",
        "convergence",
        _TUNED | {"receivers": "full_rls,jio_rls,mmse"},
        "Signature, under “Channel estimation”, to Known. Press Pin first.",
        "a gain of about 2 dB after 100 symbols, and of less than half a dB after 1500.",
        "The constraint protects the estimated signature, not the true one. The estimate keeps improving, "
        "so at this SNR blindness mostly costs time.",
    ),
    "widely_linear": Lesson(
        "How can a receiver pass the linear bound?",
        "convergence",
        {"runs": 40, "receivers": "wl_dd,mmse,wl_mmse"},
        "K from 7 to 14, and then to 1.",
        "WL-DD to end about 2 dB above the MMSE bound with 14 users, yet under its own. "
        "Alone, all three meet.",
        "BPSK is real, so only Re y decides. The linear MMSE filter also nulls interference in Im y, which "
        "nobody sees. Leaving it there halves the nulls to be paid for.",
    ),
}
