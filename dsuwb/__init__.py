"""Blind adaptive receivers for DS-UWB. The names below are the public API; all modules are private."""

from .api.experiments import run
from .api.reception import Reception, receive
from .api.results import Result, load_result
from .jobs.setup import SimulationError
from .receivers.custom import Parameter, register_receiver
from .reporting.report import Row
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
