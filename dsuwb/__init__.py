"""Blind adaptive receivers for DS-UWB. The names below are the public API; all modules are private."""

from .api import Reception, Result, load_result, receive, run
from .experiments.report import Row
from .jobs.setup import SimulationError
from .receivers.custom import Parameter, register_receiver
from .settings import SettingError

__all__ = [
    "Parameter",
    "Reception",
    "Result",
    "Row",
    "SettingError",
    "SimulationError",
    "load_result",
    "receive",
    "register_receiver",
    "run",
]
