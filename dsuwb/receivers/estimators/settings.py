"""The settings of the blind channel estimators."""

from ...core.settings import Choice, Number, Setting

ESTIMATOR_SETTINGS: tuple[Setting, ...] = (
    Choice(
        name="signature",
        label="Signature",
        symbol="p",
        help="Estimate it blindly, or be handed the true one.",
        default="blind",
        options={"blind": "Estimated blindly", "known": "Known"},
    ),
    Choice(
        name="amplitude",
        label="Amplitude",
        help="Take our signal to have unit energy, or estimate its size. A blind sync always estimates it.",
        default="lent",
        options={"lent": "Lent: taken to be 1", "estimated": "Estimated blindly"},
    ),
    Choice(
        name="estimator.basis",
        label="Estimator basis",
        help="With chips, v is the gain that the Appendix means.",
        default="taps",
        options={"taps": "Taps, as printed", "chips": "Chips, orthonormal"},
    ),
    Choice(
        name="estimator.phase",
        label="Phase reference",
        help="Borrowed from the truth: no blind estimate has one.",
        default="first_tap",
        options={
            "first_tap": "First tap, of 0.125 ns",
            "first_chip": "First chip, of 0.375 ns",
            "strongest_chip": "Strongest chip, found blindly",
            "ideal": "Ideal",
        },
    ),
    Choice(
        name="estimator.start",
        label="Estimator start",
        help="To find the strongest path blindly, a receiver first looks at 100 windows.",
        default="first_tap",
        options={"first_tap": "First tap", "strongest_path": "Strongest path"},
    ),
    Number(
        name="estimator.power",
        label="Estimator power",
        symbol="m",
        help="R⁻ᵐ stands in for the noise subspace.",
        default=3,
        low=1,
        high=6,
        whole=True,
    ),
)
