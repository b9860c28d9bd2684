"""The lessons, in their order. tests/teaching/test_lessons.py checks what each says."""

from .lesson import Lesson

# Tuned receivers, so that a lesson shows its own effect and not that of a poor start.
_TUNED = {"preset": "tuned", "runs": 40}

LESSONS = {
    "near_far": Lesson(
        question="Why does the RAKE fail beside a loud neighbour?",
        settings=_TUNED | {"receivers": "rake,full_rls,mmse"},
        scene="""Seven users arrive equally strong. The chart shows the SINR as two blind receivers
listen: higher is better. The RAKE only learns our signature. Full-rank RLS also learns to null the
others, and ends near the MMSE bound.""",
        prediction="The six other users become 10 dB louder. Where do the RAKE and RLS end?",
        choices=("Both about 10 dB lower", "The RAKE far lower, RLS almost as before", "Both as before"),
        answer=1,
        control="near_far_db",
        target="10",
        move="Raise the others to 10 dB",
        seen="The RAKE ends over 9 dB lower. RLS takes longer, but ends less than 1 dB lower.",
        why=r"""Whatever of the others overlaps our signature gets through the RAKE, and grows with their
power. A filter of 59 weights has room to null six users at any strength.

Did you see RLS edge past the bound at 0 dB? That bound is the best for the complex $y$, but only
$\mathrm{Re}\,y$ decides a bit. Lesson 9 makes the most of this.""",
    ),
    "nsg_rls": Lesson(
        question="What does RLS buy over a gradient step?",
        settings=_TUNED | {"receivers": "full_nsg,full_rls,mmse"},
        scene="""Both filters lower the same CCM cost. NSG takes one small step downhill for each symbol.
RLS solves for the best filter so far, at over twice the work. Compare them after 250 symbols.""",
        prediction="With 7 users, RLS leads NSG by about 2 dB early on. What becomes of its lead with 14?",
        choices=("It about doubles", "It stays the same", "It vanishes"),
        answer=0,
        control="users",
        target="14",
        move="Go to 14 users",
        seen="The lead grows to about 5 dB. With 3 users it is only about 1 dB.",
        why="""A crowd makes some directions of the input far stronger than others. One step size must
serve them all, so NSG crawls along the weak ones. RLS evens the directions out first, and learns them all
at one pace.""",
    ),
    "step": Lesson(
        question="How large should a step be?",
        settings={
            "runs": 40,
            "receivers": "full_nsg,mmse",
            "signature": "known",
            "start": "signature",
            "step": 0.1,
        },
        scene="""This NSG filter is lent our signature, so that its step size μ alone sets the pace. At μ
= 0.1 it takes most of the run to reach the MMSE bound.""",
        prediction="What does a gradient filter do with a step ten times as large?",
        choices=(
            "It is better all the way",
            "It starts slower, and ends higher",
            "It starts faster, and ends lower",
        ),
        answer=2,
        control="step",
        target="1",
        move="Raise μ to 1",
        seen="""It leads by over 3 dB after 100 symbols, but ends over 2 dB lower. Try 0.025 too: that
filter is still climbing when the run ends.""",
        why="""Each step follows the noise in one symbol as well as the signal. A large step gets near the
best filter fast, and then keeps jittering about it.""",
    ),
    "constraint": Lesson(
        question="What does the constraint v do?",
        page="inside",
        settings={"inside.receiver": "full_rls", "signature": "known", "sir_db": "none", "v": 1.2},
        charts=("outputs", "cost"),
        scene=r"""The cost wants ${|y|} = 1$, while the constraint holds our own signal at $\pm v$. One
chart shows a filter's last outputs. The other maps the cost against the gain $\varepsilon$ on one
interferer. It is least at the star, $\varepsilon = 0$: the interferer is shut out.""",
        prediction="The cost wants |y| = 1, but our signal is held at 0.5. What does the filter do?",
        choices=("It gives two tight clusters at ±0.5", "It lets interference in", "It diverges"),
        answer=1,
        control="v",
        target="0.5",
        move="Lower v to 0.5",
        along=("appendix.v",),
        seen="""The clusters stretch up and down, towards the circle. Below v = 1, the cost's minimum
splits in two.""",
        why=r"""To bring $|y|$ up to 1, the filter borrows from another user, at right angles to our signal:
$\varepsilon = \pm j\sqrt{1 - v^2}$. That is why the paper's Appendix asks for a gain of at least 1.""",
    ),
    "rank": Lesson(
        question="What does rank buy?",
        page="rank",
        settings=_TUNED | {"runs": 20, "receivers": "rake,mswf_rls,jio_rls,mmse"},
        charts=("rank",),
        omits=("batch_ccm",),
        scene="""Here is the SINR at the end of a run, against the rank D. The MSWF equals the RAKE at D =
1, and gains over 5 dB by D = 4. JIO-RLS needs only one column, given 1500 symbols to shape it.""",
        prediction="With only 250 symbols, does a higher rank help JIO-RLS?",
        choices=("Yes, as they help the MSWF", "No, one is still as good as any"),
        answer=1,
        control="symbols",
        target="250",
        move="Cut the run to 250 symbols",
        seen="""Both receivers end lower. The MSWF still gains over 5 dB from its columns, and JIO-RLS
nothing.""",
        why="""The MSWF's columns come from a recipe, and each adds one direction to work in. JIO adapts
its columns freely, so a single one can already be any filter. More of them only add weights to learn.""",
    ),
    "one_filter": Lesson(
        question="Why does JIO's rank matter so little?",
        page="rank",
        settings={"runs": 20, "receivers": "full_nsg,jio_nsg", "signature": "known", "start": "signature"}
        | {"step": 0.1, "jio_nsg.step_t": 0.1, "jio_nsg.iterations": 1, "jio_nsg.step_w": 0.5},
        charts=("rank",),
        omits=("batch_ccm",),
        scene=r"""JIO-NSG adapts a matrix $\mathbf{T}$ of D columns, and a short filter $\bar{\mathbf{w}}$.
Here $\mathbf{T}$ has the same step as the full-rank filter. At D = 1 the two end level, and with more
columns JIO-NSG ends lower.""",
        prediction="We all but freeze JIO-NSG's short filter, so that T alone learns. Where does it end?",
        choices=(
            "Lower still, since less of it learns",
            "On the full-rank line, at every rank",
            "Above the full-rank line, at a high rank",
        ),
        answer=1,
        control="jio_nsg.step_w",
        target="0.001",
        move="Lower its step to 0.001",
        seen="The two lines become one. The rank no longer makes any difference.",
        why=r"""The cost sees only the product $\mathbf{w} = \mathbf{T}\bar{\mathbf{w}}$. While
$\bar{\mathbf{w}}$ stands still, a step of $\mathbf{T}$ is exactly a full-rank step of $\mathbf{w}$. So JIO
still learns all 59 weights, however low its rank.

At D = 1 the constraint leaves the short filter no freedom. With more columns, its steps only add jitter.""",
    ),
    "tone": Lesson(
        question="Who survives a narrowband tone?",
        settings=_TUNED | {"receivers": "rake,full_nsg,full_rls,mmse"},
        scene="""An ultra-wideband link shares its band with ordinary radios, which to us look like a
single tone. The SIR is our power over the tone's. So far there is none.""",
        prediction="A tone with a hundred times our power comes on. Which receiver loses less than 1 dB?",
        choices=("RLS alone", "RLS and NSG, since both adapt", "None of the three"),
        answer=0,
        control="sir_db",
        target="-20",
        move="Lower the SIR to −20 dB",
        seen="RLS ends less than 1 dB lower. NSG and the RAKE each lose over 5 dB.",
        why="""A tone takes up one direction of 59, so nulling it is almost free: see how little the bound
moves. But it dominates the input's energy, by which NSG divides its step. All else that NSG has to learn
slows to a crawl.""",
    ),
    "blind": Lesson(
        question="What is the price of not knowing the channel?",
        settings=_TUNED | {"receivers": "full_rls,jio_rls,mmse"},
        scene="""The constraint holds the gain on our signature, which depends on echoes that nobody has
measured. These two receivers estimate it blindly while they adapt.""",
        prediction="We hand two blind receivers the true signature. What do they gain?",
        choices=("Several decibels, for good", "Mostly a head start", "Nothing"),
        answer=1,
        control="signature",
        target="known",
        move="Make the signature known",
        seen="They gain about 2 dB after 100 symbols, and less than half a decibel after 1500.",
        why="""The constraint protects the estimated signature, not the true one, so an early, poor
estimate lets the filter cancel part of our own signal. The estimate keeps improving, and at this SNR
blindness mostly costs time.""",
    ),
    "widely_linear": Lesson(
        question="How can a receiver pass the linear bound?",
        settings={"runs": 40, "receivers": "wl_dd,mmse,wl_mmse"},
        scene=r"""The MMSE bound is the best filter for the complex $y$. Yet with 7 users WL-DD ends
nearly 1 dB above it, just under the WL-MMSE bound, which is the best filter for $\mathrm{Re}\,y$.""",
        prediction="With 7 users, WL-DD ends above the MMSE bound. Where does it end with 14?",
        choices=("It falls below", "As far above as before", "Over twice as far above"),
        answer=2,
        control="users",
        target="14",
        move="Go to 14 users",
        seen="""It ends about 2 dB above the MMSE bound, and still under its own. With one user, all three
meet.""",
        why=r"""BPSK is real, so only $\mathrm{Re}\,y$ decides. The MMSE filter also nulls interference in
$\mathrm{Im}\,y$, which nobody looks at, and every null costs some of our signal. A widely linear filter
pays for half as many.""",
    ),
    "trained": Lesson(
        question="Is it better to train than to be blind?",
        settings=_TUNED | {"receivers": "full_rls,moe_rls,trained_rls,mmse", "symbols": 500, "training": 200},
        scene="""The trained filter is sent 200 known bits, and then trusts its own decisions. It leads
our blind CCM filter, Full-rank RLS, by about 3 dB after 50 symbols, but by 250 they are level. That is
all that blindness costs here. MOE, the classic blind receiver, trails far behind.""",
        prediction="A trained filter is sent only 5 known bits, in place of 200. Where does it end?",
        choices=(
            "Where it did before",
            "A little lower, but above both blind ones",
            "Below the blind CCM filter",
        ),
        answer=2,
        control="training",
        target="5",
        move="Cut the training to 5 symbols",
        seen="""It ends over 2 dB below the blind CCM filter, and no longer closes the gap. With 30 known
bits it loses next to nothing.""",
        why=r"""Decisions are good teachers only if most are right. After too short a training, many runs
lock on to the wrong signal, and nothing calls them back. A blind receiver has the code to hold on to.

Why is MOE so slow? It lowers all of the output's power, ours included, so our own strong signal disturbs
its learning. The CCM error ${|y|}^2 - 1$ vanishes as the filter gets good.""",
    ),
    "tracking": Lesson(
        question="How much should a receiver remember?",
        page="tracking",
        settings=_TUNED
        | {"runs": 20, "receivers": "full_rls,mmse", "signature": "known"}
        | {"change.users": 0, "change.channel": "yes", "forgetting": 0.9998, "points": 0.9998},
        scene=r"""At symbol 1000 our echoes change, as if we had moved to another room. The filter is lent
the new signature at once. Yet it stays over 2 dB under the bound: with the forgetting factor $\alpha =
0.9998$ it remembers some $1/(1 - \alpha) = 5000$ symbols.""",
        prediction="The room changes in mid-run. What does a memory of 500 symbols do, in place of 5000?",
        choices=(
            "It is better throughout",
            "It costs a little before the change, and ends higher",
            "It is worse throughout",
        ),
        answer=1,
        control="forgetting",
        target="0.998",
        move="Lower α to 0.998",
        seen="""It loses under half a decibel before the change, and ends over 1 dB higher. Try 0.99: that
filter is soon back where it was, but over 2 dB under the bound even before the change.""",
        why="""The old symbols still tell the filter to guard against a signal that is no longer there,
and only forgetting frees it. But a short memory holds few symbols, so the weights stay noisy. The faster
the link changes, the shorter the best memory.""",
    ),
    "synchronisation": Lesson(
        question="What does it cost to find the timing and the phase?",
        settings={"runs": 20, "receivers": "wl_dd,mmse", "snr_db": 6, "symbols": 500}
        | {"asynchronous": "yes", "carrier_offset": 0.0015, "ber_view": "90"},
        charts=("ber",),
        scene="""So far every receiver was told where our symbols begin, and lent their phase. Here the
users are not aligned, and a carrier offset keeps the phase turning. The SNR is only 6 dB, so that there
are errors to see. Lower is better now.""",
        prediction="WL-DD must find timing, carrier and phase by itself. What is its BER at the end?",
        choices=("The same as before", "About twice as high", "No better than guessing"),
        answer=1,
        control="sync",
        target="blind",
        move="Make the synchronisation blind",
        seen="""It finds all three, and ends at about twice the BER. So does the bound, which is still
told everything.""",
        why="""Turn a BPSK signal by 180° and it looks just the same, so no blind receiver can tell +1
from −1. The data are therefore sent as **changes** of sign. One wrong symbol then spoils two bits: that
is the price, and the search itself costs only some time at the start.""",
    ),
}
