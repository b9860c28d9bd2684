"""The settings of the link and of the Monte Carlo runs."""

from dataclasses import replace

from ..core.settings import Choice, Number, Setting, switch

MAX_DELAY_SPREAD_NS = 60
MAX_USERS = 64

_SIR = Number(
    name="sir_db",
    label="Signal to tone",
    symbol="SIR",
    unit="dB",
    help="Our power over a narrowband tone's.",
    default=None,
    low=-60,
    high=60,
    optional=True,
    span=(-40, 10),
    step=2,
)

_NEAR_FAR = Number(
    name="near_far_db",
    label="Near-far",
    unit="dB",
    help="How much stronger each other user arrives.",
    default=0.0,
    low=-30,
    high=40,
    span=(-10, 20),
)

_TIMING_AND_MOTION = (
    Choice(
        name="sync",
        label="Synchronisation",
        help="Whether timing and phase come from the true channel, or each receiver finds its own.",
        default="borrowed",
        options={"borrowed": "Borrowed, as in the paper", "blind": "Blind"},
    ),
    switch("asynchronous", "Asynchronous users", "Each user has a random delay within a symbol."),
    Number(
        name="carrier_offset",
        label="Carrier offset",
        help="Ours, in cycles a symbol; the others draw theirs within it. 20 ppm at 6 GHz is 0.0014.",
        default=0.0,
        low=-0.01,
        high=0.01,
        step=0.0005,
    ),
    Number(
        name="doppler",
        label="Doppler",
        symbol="f_d T",
        help="Clarke fading of every user's paths. Walking gives 2e-7, so larger values are for study.",
        default=0.0,
        low=0,
        high=0.01,
        span=(0, 0.001),
        step=0.00002,
    ),
)

_EVENT = (
    Number(
        name="change.at",
        label="Event at symbol",
        help="When the link changes.",
        default=None,
        low=1,
        high=49_999,
        whole=True,
        optional=True,
        span=(100, 1400),
        step=50,
        proviso="below symbols",
    ),
    Number(
        name="change.users",
        label="Users who join",
        help="If negative, that many leave.",
        default=0,
        low=1 - MAX_USERS,
        high=MAX_USERS - 1,
        whole=True,
        span=(-6, 16),
    ),
    replace(
        _NEAR_FAR,
        name="change.near_far_db",
        label="Newcomers' power",
        help="Over ours. Unless set, as near-far.",
    ),
    replace(
        _SIR,
        name="change.sir_db",
        label="Tone after",
        help="A value starts it at the event, and none stops it. Unless set, it stays as it was.",
    ),
    switch("change.channel", "New channel", "Our channel is drawn again at the event."),
)

BEYOND_THE_PAPER: tuple[Setting, ...] = (
    *(replace(setting, fold="Timing and motion") for setting in _TIMING_AND_MOTION),
    *(replace(setting, fold="Event") for setting in _EVENT),
)
"""At their defaults, users are synchronous, channels stand still and timing is known."""

THE_PAPERS_LINK: tuple[Setting, ...] = (
    Number(
        name="users",
        label="Users",
        symbol="K",
        help="Users on the air at once, ours included.",
        default=7,
        low=1,
        high=MAX_USERS,
        whole=True,
        span=(1, 32),
    ),
    Number(
        name="snr_db",
        label="Signal to noise",
        symbol="SNR",
        unit="dB",
        help="Our energy per channel symbol over N₀.",
        default=20.0,
        low=-20,
        high=60,
        span=(-4, 36),
    ),
    _SIR,
    _NEAR_FAR,
    Choice(
        name="channel",
        label="Channel model",
        help="IEEE 802.15.4a or 802.15.3a, with or without line of sight; or a single tap.",
        default="cm2",
        options={
            "cm1": "CM1 (LOS)",
            "cm2": "CM2 (NLOS)",
            "cm3": "CM3 (office LOS)",
            "cm4": "CM4 (office NLOS)",
            "cm5": "CM5 (outdoor LOS)",
            "cm6": "CM6 (outdoor NLOS)",
            "3a_cm1": "3a CM1 (LOS, 0–4 m)",
            "3a_cm2": "3a CM2 (NLOS, 0–4 m)",
            "3a_cm3": "3a CM3 (NLOS, 4–10 m)",
            "3a_cm4": "3a CM4 (extreme NLOS)",
            "awgn": "AWGN (one tap)",
        },
    ),
    Number(
        name="delay_spread_ns",
        label="Delay spread",
        symbol="T_DS",
        unit="ns",
        help="Where responses are cut; it sets M.",
        default=10.0,
        low=0.125,
        high=MAX_DELAY_SPREAD_NS,
        span=(1, 50),
    ),
    Number(
        name="spreading_gain",
        label="Spreading gain",
        symbol="N_c",
        help="Chips in a symbol.",
        default=32,
        low=4,
        high=128,
        whole=True,
        span=(8, 64),
        step=4,
    ),
    Choice(
        name="codes",
        label="Spreading codes",
        help="Gold codes have 31, 63 or 127 chips. One more makes them orthogonal; other lengths are cut.",
        default="random",
        options={"random": "Random", "gold": "Gold"},
    ),
    Choice(
        name="power_control",
        label="Equal power",
        help="With equal transmit power, a user's channel fades it, and the cut loses energy.",
        default="received",
        options={"received": "At the receiver", "transmit": "At the transmitters"},
    ),
    switch("tilt", "Spectral tilt", "The model's gain falls with frequency.", default="yes"),
)

RUN_SETTINGS: tuple[Setting, ...] = (
    Number(
        name="symbols",
        label="Symbols",
        help="Length of a run.",
        default=1500,
        low=20,
        high=50_000,
        whole=True,
        scale="log",
        span=(50, 20_000),
    ),
    Number(
        name="runs",
        label="Runs",
        help="Independent draws of codes, channels, bits and noise.",
        default=200,
        low=1,
        high=10_000,
        whole=True,
        scale="log",
        span=(10, 2000),
    ),
    Number(
        name="seed",
        label="Seed",
        help="The same seed gives the same numbers.",
        default=1,
        low=0,
        high=2**32 - 1,
        whole=True,
        span=(1, 20),
    ),
)
