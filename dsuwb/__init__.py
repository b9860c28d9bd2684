"""Blind adaptive receivers for DS-UWB. The names below are the public API; all modules are private."""

from .api.experiments import run
from .api.reception import Reception, receive
from .api.results import Result, load_result
from .core.settings import SettingError
from .jobs.setup import SimulationError
from .planning.reporting.report import Row
from .receivers.plugins import Parameter, register_receiver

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
