"""The plans made last, since every poll of a page asks for the same one again."""

import threading
from collections import OrderedDict

from ..core.settings import Values
from .catalogue import registry_state
from .footprint import how_many_fit
from .plan import Experiment, Plan

_KEPT_BYTES = 96 * 2**20
"""Mostly for measured channels, which a plan keeps in memory. A plan that is dropped is made again."""


class PlanCache:
    def __init__(self, limit_bytes: int = _KEPT_BYTES) -> None:
        self._limit, self._lock = limit_bytes, threading.Lock()
        self._plans: OrderedDict[object, Plan] = OrderedDict()

    def plan(self, experiment: Experiment, overrides: Values) -> Plan:
        key = (experiment.name, tuple(overrides.items()), registry_state())
        with self._lock:
            if key in self._plans:
                self._plans.move_to_end(key)
                return self._plans[key]
        plan = experiment.plan(overrides)
        with self._lock:
            plan = self._plans.setdefault(key, plan)
            room = how_many_fit((kept.footprint for kept in reversed(self._plans.values())), self._limit)
            while len(self._plans) > max(room, 1):
                self._plans.popitem(last=False)
        return plan
