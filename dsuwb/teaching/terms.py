"""The field's words, explained for someone with one course in digital communications."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Term:
    name: str
    stands_for: str
    meaning: str
    spellings: tuple[str, ...] = ()
    """The words in a text that show this term's tip."""
    settings: tuple[str, ...] = ()
    """The settings whose controls show this term's tip."""


def _acronym(name: str, stands_for: str, meaning: str, *others: str, setting: str = "") -> Term:
    return Term(name, stands_for, meaning, (name, *others), (setting,) if setting else ())


def _word(name: str, meaning: str, *spellings: str, setting: str = "") -> Term:
    return Term(name, "", meaning, spellings, (setting,) if setting else ())


LINK = (
    _acronym(
        "DS-UWB",
        "direct-sequence ultra-wideband",
        "A short-range radio that sends each bit as a coded burst of pulses, each under a nanosecond long.",
    ),
    _acronym("BPSK", "binary phase-shift keying", "A symbol is one bit, sent as +1 or −1."),
    _word("Chip", "One pulse of a code, with the sign +1 or −1. It lasts 0.375 ns.", "chip", "chips"),
    _word(
        "Spreading gain",
        "The number of chips in a symbol, N_c. More chips leave room for more users.",
        "spreading gain",
        setting="spreading_gain",
    ),
    _word(
        "Signature",
        "A user's code as it arrives, smeared by that user's echoes. Ours is the vector p.",
        "signature",
        "signatures",
        setting="signature",
    ),
    _word(
        "Delay spread",
        "How long the echoes of a pulse go on. The simulation drops any that come later.",
        "delay spread",
        setting="delay_spread_ns",
    ),
    _word("Window", "The M samples that one symbol reaches, echoes included: 59 by default.", "window"),
    _word(
        "Channel model",
        "A recipe for drawing the echoes of a room. CM1 and CM2 are IEEE 802.15.4a's homes, with a line of "
        "sight (LOS) and without (NLOS).",
        "CM1",
        "CM2",
        "NLOS",
        setting="channel",
    ),
    _acronym("AWGN", "additive white Gaussian noise", "As a channel: noise alone, and no echoes."),
    _acronym("ISI", "intersymbol interference", "Echoes of one symbol that fall on its neighbours."),
    _acronym("MAI", "multiple-access interference", "What other users leave in our output.", setting="users"),
    _word(
        "Near-far",
        "A transmitter close to the receiver arrives far stronger than a distant one, and can drown it.",
        "near-far",
        setting="near_far_db",
    ),
    _word(
        "Gold codes",
        "A family of codes made to overlap little with each other. Echoes spoil much of that.",
        "Gold",
        setting="codes",
    ),
    _word(
        "Asynchronous",
        "The users' symbols do not begin together, as in any network without a common clock.",
        "asynchronous",
        setting="asynchronous",
    ),
    _word(
        "Synchronisation",
        "Knowing where our symbols begin, and their frequency and phase. The paper takes these as given.",
        "synchronisation",
        setting="sync",
    ),
    _word(
        "Carrier offset",
        "Two oscillators never quite agree, so the received phase keeps turning.",
        "carrier offset",
        setting="carrier_offset",
    ),
    _word(
        "Doppler",
        "Movement makes a channel fade. f_d T is the largest frequency shift times the symbol's length.",
        "Doppler",
        setting="doppler",
    ),
)

MEASURES = (
    _acronym(
        "SNR",
        "signal-to-noise ratio",
        "Our energy in one symbol over the noise density N₀. Interference does not count.",
        setting="snr_db",
    ),
    _acronym(
        "SIR",
        "signal-to-interference ratio",
        "Our power over that of a tone, a narrowband neighbour in our band. At −20 dB the tone is a hundred "
        "times as strong.",
        setting="sir_db",
    ),
    _acronym(
        "SINR",
        "signal to interference and noise ratio",
        "How far our bit stands above all else after the filter. Higher is better, and a lone user without "
        "echoes reaches the SNR.",
    ),
    _acronym(
        "BER",
        "bit error rate",
        "The share of wrong decisions. It is counted, or predicted exactly from the filter.",
        "bit error rate",
        setting="target_ber",
    ),
    _acronym("MSE", "mean squared error", "The mean squared distance of an estimate from the truth."),
    _word(
        "Outage", "The share of runs in which the link is too poor to use.", "outage", setting="outage_ber"
    ),
    _word(
        "Run",
        "One trial, with new codes, channels, bits and noise. Curves sum up many runs.",
        setting="runs",
    ),
)

METHODS = (
    _word(
        "Blind",
        "Learning without known training bits, from our own code and the received samples.",
        "blind",
        "blindly",
    ),
    _word(
        "Training",
        "Sending bits that the receiver already knows, for it to learn from. They carry no data.",
        "training",
        setting="training",
    ),
    _acronym(
        "CCM",
        "constrained constant modulus",
        "Adapt the filter to bring |y| close to 1, as a clean ±1 would be, while holding its gain on our "
        "signature.",
    ),
    _word(
        "Constraint",
        "The gain v that a filter must keep on our signature, so that it cannot lock on to another user.",
        "constraint",
        setting="v",
    ),
    _acronym(
        "NSG",
        "normalised stochastic gradient",
        "One small step downhill after each symbol, scaled by the input's energy. Cheap, but slow to learn.",
    ),
    _word(
        "Step size",
        "How far a gradient step goes. A large one learns fast, and then keeps jittering.",
        "step size",
        setting="step",
    ),
    _acronym(
        "RLS",
        "recursive least squares",
        "After each symbol, the best fit to all symbols so far. Quick to learn, at about M² operations each.",
    ),
    _word(
        "Forgetting factor",
        "Each symbol's weight shrinks by α with every later one. A long memory is precise, and a short one "
        "follows change.",
        "forgetting factor",
        setting="forgetting",
    ),
    _word(
        "Regularisation",
        "A penalty δ on large weights. It keeps a filter from fitting the noise in its first few symbols.",
        "regularisation",
        setting="delta",
    ),
    _word(
        "Rank",
        "A reduced-rank receiver boils its M samples down to D numbers with a matrix T, and filters those. "
        "D is the rank. A full-rank receiver filters all M.",
        "rank",
        "reduced-rank",
        "full-rank",
        setting="rank",
    ),
    _acronym(
        "MSWF",
        "multistage Wiener filter",
        "A reduced-rank receiver that builds T by a fixed recipe: the signature first, then what interferes "
        "most with the columns so far.",
    ),
    _acronym(
        "JIO",
        "joint iterative optimisation",
        "The paper's reduced-rank receiver: T and the short filter behind it both adapt, in turn.",
    ),
    _acronym(
        "MMSE",
        "minimum mean squared error",
        "The linear filter whose complex output is closest to the bit. It needs every user's signature.",
    ),
    _acronym(
        "WL",
        "widely linear",
        "Treating real and imaginary parts as separate inputs. For BPSK it doubles the room for nulls.",
        "widely linear",
    ),
    _acronym(
        "DD",
        "decision-directed",
        "Training on one's own decisions as if they were the true bits.",
        "decision-directed",
    ),
    _acronym(
        "MOE",
        "minimum output energy",
        "Make the output as weak as possible while holding the gain on our signature.",
    ),
    _acronym("NLMS", "normalised least mean squares", "A gradient step on the error against a known bit."),
    _word(
        "The paper",
        "Sheng Li and Rodrigo C. de Lamare, “Blind Adaptive Reduced-Rank Detectors for DS-UWB Systems Based "
        "on Joint Iterative Optimization and the Constrained Constant Modulus Criterion”, arXiv:1305.2974.",
        "the paper",
    ),
    _word(
        "Preset",
        "“Paper” gives the receivers the settings that Li and de Lamare print. “Tuned” gives each the best "
        "that a search found.",
        "preset",
        setting="preset",
    ),
)

ESTIMATORS = (
    _word("Conventional", "The blind channel estimator that keeps an RLS inverse of the covariance."),
    _word("Leakage", "The blind channel estimator that takes gradient steps, with a slight decay."),
    _word("R_y (JIO-RLS)", "The blind channel estimator that reuses the inverse which JIO-RLS has anyway."),
)
