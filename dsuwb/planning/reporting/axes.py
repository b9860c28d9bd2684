"""The metrics' names, and the axes on which they are drawn."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Axis:
    title: str
    log: bool = False
    floor: float | None = None
    """The lowest value shown. A note on the chart names the curves that lie wholly below it."""
    span: tuple[float, float] | None = None
    from_zero: bool = False
    ticks: tuple[float, ...] = ()
    evenly: bool = False
    """Whether the ticks are evenly spaced, whatever their values."""


METRIC_AXES = {
    "sinr_db": Axis("SINR (dB)", floor=-12),
    "output_sinr_db": Axis("SINR of complex y (dB)", floor=-12),
    "ber": Axis("Counted BER", log=True, floor=1e-8),
    "ber_predicted": Axis("Predicted BER", log=True, floor=1e-8),
    "ber_coded": Axis("Coded BER", log=True, floor=1e-8),
    "ber_coded_predicted": Axis("Predicted coded BER", log=True, floor=1e-8),
    "ber_90": Axis("Counted BER, 90% of runs", log=True, floor=1e-8),
    "ber_predicted_90": Axis("Predicted BER, 90% of runs", log=True, floor=1e-8),
    "ber_coded_90": Axis("Coded BER, 90% of runs", log=True, floor=1e-8),
    "ber_coded_predicted_90": Axis("Predicted coded BER, 90% of runs", log=True, floor=1e-8),
    "outage": Axis("Outage: share of bad runs", log=True, floor=1e-8),
    "signature_error": Axis("Signature error", log=True, floor=1e-8),
    "channel_mse": Axis("Channel MSE", log=True, floor=1e-8),
}
BER_AXES = {
    "mean": Axis("Mean BER over all runs", log=True, floor=1e-7),
    "90": Axis("BER that 90% of runs beat", log=True, floor=1e-7),
}
"""By ``ber_view``."""
SYMBOLS_AXIS = Axis("Symbols received", from_zero=True)
