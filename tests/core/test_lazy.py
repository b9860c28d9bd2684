import threading
from concurrent.futures import ThreadPoolExecutor

from dsuwb.core.lazy import cached_property


def test_two_threads_compute_the_same_property_of_two_objects_at_once_and_only_once():
    both_inside = threading.Barrier(2, timeout=30)

    class Trial:
        @cached_property
        def run(self):
            return both_inside.wait()

    trials = [Trial(), Trial()]
    with ThreadPoolExecutor(2) as pool:
        arrivals = list(pool.map(lambda trial: trial.run, trials))
    assert sorted(arrivals) == [0, 1]
    assert [trial.run for trial in trials] == arrivals
