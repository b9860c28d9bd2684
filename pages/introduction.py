"""The introduction's text. tests/teaching/test_introduction.py checks it against the figures."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from dash import html

from dsuwb.teaching.glossary import PAPER_ADDRESS
from dsuwb.web.components.elements import attributes, button
from dsuwb.web.components.notes import paragraphs, prose
from dsuwb.web.page import Page


@dataclass(frozen=True)
class Step:
    figure: str
    topic: str
    title: str
    before: str
    attempt: str
    after: str
    aside: str = ""


_ROOM = "room"
_OPENING = """Seven radios talk at once, in a room full of echoes. The receiver wants the weakest. Watch it
learn to shut out the other six, just by listening."""
_PROMISE = """Nobody sent it known bits to practise on. If you have met BPSK and the matched filter, you have
all that you need to see how it did that."""
_SKETCH = """The places in the room are a sketch. The heights of the waves, and every figure below, come from
the simulator. The neighbours are 10 dB louder than our sender, whose echoes this receiver is told."""

_STEPS = (
    Step(
        "spreading",
        "Spreading",
        "One bit becomes many chips",
        r"""In direct-sequence ultra-wideband (DS-UWB), a bit is not one pulse but a burst of very short
ones, called chips. Their signs follow a pattern, the user's **code** $\mathbf{c}$. To send +1 we send the
code, and to send −1 we send it upside down.

The receiver lines up its samples $\mathbf{r}$ with the code, multiplies and adds: $y = \mathbf{c}^H
\mathbf{r}$. The sign of $\mathrm{Re}\,y$ is its decision.""",
        "Share the bit's energy among more chips, until you cannot see the signal in the noise.",
        """The decisions do not suffer at all. Correlation gathers the energy up again, so against white
noise, spreading neither gains nor loses. What it buys is **space**: a bit of 32 chips is a vector in 32
dimensions, and our code takes up only one of them. From here on we use 32 chips, and an SNR of 20 dB.""",
    ),
    Step(
        "multipath",
        "Multipath",
        "The room rewrites the code",
        r"""A chip lasts 0.375 ns, in which a radio wave travels 11 cm. An echo from a wall therefore
comes many chips late, and brings its own copy of the code. What arrives is the sum of all those copies.
We call it the user's **signature** $\mathbf{p}$.""",
        "Let the echoes in, and watch the neat code dissolve.",
        r"""Correlating with the bare code misses whatever comes in the echoes. The cure is the matched
filter that you know: correlate with the signature instead, $y = \mathbf{p}^H \mathbf{r}$. It rakes in
every echo, and so is called the **RAKE** receiver. One trouble remains. The tail of each bit spills into
the next, as intersymbol interference (ISI).""",
        "Rooms come from the IEEE 802.15.4a model CM2. From here on we keep 10 ns of echoes, so that a bit "
        "reaches M = 59 samples.",
    ),
    Step(
        "other_users",
        "Other users",
        "Everybody leaks a little",
        """Now others join, at the same time and in the same band. Each has a code and echoes of their
own, and so a signature of their own. Two such signatures are nearly at right angles, but not quite: a
little of every other user gets through our RAKE.""",
        "Add users, each as strong as we are.",
        """The leaks add up, and the two rows of dots swell towards the line between them. This is
multiple-access interference (MAI). We measure the damage by the SINR, our power over that of interference
and noise together. The noise itself has not changed.""",
    ),
    Step(
        "near_far",
        "Why the RAKE fails",
        "A loud neighbour drowns us",
        r"""A matched filter is the best there is against white noise, which comes equally from all
directions. Interference does not. Each of our six neighbours comes from just a few directions of the 59,
and a filter $y = \mathbf{w}^H \mathbf{r}$ can choose weights $\mathbf{w}$ at right angles to them all. It
gives up a little of our signal to do so. The MMSE filter strikes the best such bargain.""",
        "Bring the other six closer to the receiver, so that they arrive louder.",
        """The RAKE loses a decibel for almost every decibel that they gain: this is the near-far problem.
The MMSE filter hardly notices, since a null is a null however loud the source. But we built it from
**every user's signature**, which no real receiver is told. Can one find such a filter just by listening?""",
    ),
    Step(
        "constant_modulus",
        "Constant modulus",
        "Learning without a teacher",
        r"""We do not know which bit was sent, but we know its size: +1 and −1 both have ${|y|} = 1$.
Interference makes $|y|$ wander. So we take the mean of ${({|y|}^2 - 1)}^2$ as a cost, and adjust
$\mathbf{w}$ after each bit to lower it. That needs no known bits, which is what blind means.

Other users' bits have a constant modulus too. To stay with ours, we hold the gain on our signature fixed:
$\mathbf{w}^H \mathbf{p} = v$, here with $v = 1$. Cost and constraint together are the **constrained
constant modulus** criterion, CCM.""",
        "Let the receiver listen. It starts as the RAKE, with the others 6 dB louder than we are.",
        """The cloud draws together into two small clusters. The colours are for you alone: the receiver
never saw them, yet in lowering its cost it has found a filter about as good as MMSE. Here it adapts by
recursive least squares (RLS). Small gradient steps (NSG) are the cheaper and slower way.""",
        "In these last three figures we lend the receiver our own signature. Elsewhere on this site it "
        "estimates that blindly too, from the code and the samples.",
    ),
    Step(
        "reduced_rank",
        "Reduced rank",
        "Two cures for too little data",
        r"""Fitting 59 weights to a few dozen noisy bits mostly fits the noise. So first boil the 59
samples down to $D$ numbers with a matrix $\mathbf{T}$, and learn only a short filter $\bar{\mathbf{w}}$
for those: $y = \bar{\mathbf{w}}^H \mathbf{T}^H \mathbf{r}$. The number $D$ is the rank.

The multistage Wiener filter (MSWF) fills $\mathbf{T}$ by a recipe. Its first column is our signature, and
each further one is the direction that interferes most with the columns so far.""",
        "Raise the rank from 1, where the MSWF is the RAKE. Can any rank beat the regularised filter?",
        """About five weights do best early on, some 10 dB ahead of a plain fit of all 59. But there is an
older cure: keep all 59, and hold them small until the data say otherwise. That is
**regularisation**, and here it beats every rank, early and late. A low rank is one way to learn from little
data, and not the best one.""",
        "The MSWF and the plain fit have next to no regularisation, with δ = 0.1. The regularised filter has "
        "the paper's own δ = 10.",
    ),
    Step(
        "two_filters",
        "JIO",
        "Two filters that teach each other",
        r"""Why trust a recipe? Li and de Lamare let $\mathbf{T}$ learn too, from the same cost. After
each bit they hold $\bar{\mathbf{w}}$ still and improve $\mathbf{T}$, then hold $\mathbf{T}$ still and
improve $\bar{\mathbf{w}}$. This is **joint iterative optimisation**, JIO. Together the two act as one
filter, $\mathbf{w} = \mathbf{T} \bar{\mathbf{w}}$.""",
        "Let both receivers listen, each with a rank of only 2.",
        r"""JIO stumbles at first, because it has all of $\mathbf{T}$ to learn. Then it passes the MSWF,
whose two directions are too few for six neighbours. A column that adapts freely can become any filter at
all, so the rank no longer limits where JIO can end. Nor does it leave fewer weights to learn.""",
        "The weights are those of one run: real parts as curves, and sizes as bars.",
    ),
)

_CLOSING = """You can now read the names on the first page. JIO-RLS is two filters, adapted by least
squares. MSWF-NSG is the recipe, with gradient steps. Both are blind, by CCM. Whether JIO is also the
**best** of them, as the paper reports, is something that you can test here."""

_ONWARD = {
    "lessons": ("Take a lesson", "Predict, move one slider, and see."),
    "./": ("Race the receivers", "All of them, on the paper's scenario."),
    "paper": ("Check the paper", "Its figures, beside what we measure."),
}


def _drawing(figure: str) -> html.Div:
    return html.Div(**attributes(data_figure=figure))


def _figure(name: str, attempt: str = "") -> html.Figure:
    saves = [
        html.Button(f"As {kind.upper()}", **attributes(data_save_drawing=kind)) for kind in ("svg", "png")
    ]
    tools = [
        html.Button("Present", **attributes(data_action="present-figure")),
        html.Button("Add to talk", **attributes(data_action="add-to-talk")),
        html.Details([html.Summary("Save"), html.Div(saves)], className="menu"),
    ]
    caption = [html.Figcaption(attempt)] if attempt else []
    return html.Figure([*caption, _drawing(name), html.Div(tools, className="tools")])


def _exhibit(figure: str, title: str) -> html.Div:
    """A figure alone. Its id keeps Dash from handing one figure's element on to the next."""
    place = html.Div(_drawing(figure), className="exhibit")
    return html.Div([html.H2(title), place], id=f"exhibit-{figure}", className="alone")


def _section(number: int, step: Step) -> html.Section:
    return html.Section(
        [
            html.P(f"{number} · {step.topic}", className="topic"),
            html.H2(step.title),
            *paragraphs(step.before),
            _figure(step.figure, step.attempt),
            *paragraphs(step.after),
            *([prose(step.aside, "aside")] if step.aside else []),
        ],
        id=f"step-{number}",
        tabIndex=-1,
    )


def _article() -> html.Article:
    contents = [html.Li(html.A(step.topic, href=f"#step-{number}")) for number, step in enumerate(_STEPS, 1)]
    onward = [
        html.A([html.B(f"{title} →"), html.Small(line)], href=link, className="card onward")
        for link, (title, line) in _ONWARD.items()
    ]
    chance = [
        html.Span("Was it luck? The figures come from one draw of codes, rooms and noise."),
        button("Draw them all again", "another-seed"),
    ]
    source: list[Any] = [
        "Sheng Li and Rodrigo C. de Lamare, ",
        html.Cite(
            "Blind Adaptive Reduced-Rank Detectors for DS-UWB Systems Based on Joint Iterative Optimization "
            "and the Constrained Constant Modulus Criterion"
        ),
        ", ",
        html.A("arXiv:1305.2974", href=PAPER_ADDRESS, target="_blank"),
        ".",
    ]
    opening = [prose(_OPENING), _figure(_ROOM), prose(_PROMISE), prose(_SKETCH, "aside")]
    closing = [
        html.H2("Where next"),
        prose(_CLOSING),
        html.Div(onward, className="ways"),
        html.P(chance, className="aside chance"),
        html.P(source, className="aside"),
    ]
    return html.Article(
        [
            html.Section([*opening, html.Ol(contents, className="contents")]),
            *(_section(number, step) for number, step in enumerate(_STEPS, 1)),
            html.Section(closing),
        ],
        className="article",
    )


PAGE = Page(
    name="introduction",
    position=-1,
    menu="Introduction",
    title="How to hear one voice in a crowded room",
    lead="Blind receivers for ultra-wideband, in seven steps and ten minutes.",
    body=_article,
    exhibits={
        figure: partial(_exhibit, figure, title)
        for figure, title in [
            (_ROOM, "Seven radios, one receiver"),
            *((own.figure, own.title) for own in _STEPS),
        ]
    },
)
