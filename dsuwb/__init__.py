"""Blind adaptive receivers for DS-UWB. The names below are the public API; all modules are private."""

from .api.experiments import run
from .api.own_receivers import Parameter, register_receiver
from .api.reception import Reception, receive
from .api.results import Result, load_result
from .core.settings import SettingError
from .core.version import __version__ as __version__
from .jobs.setup import SimulationError
from .planning.reporting.report import Row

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
