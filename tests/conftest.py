import os

import pytest
from hypothesis import settings

from dsuwb.jobs.executors import limit_blas
from dsuwb.receivers import REGISTRY

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=120, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_folders(tmp_path_factory):
    """Tests share a cache among themselves, and never touch the user's results, uploads or cluster."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("DSUWB_") and name != "DSUWB_KERNEL_DIR"]:
            patch.delenv(name)
        patch.setenv("DSUWB_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("DSUWB_UPLOAD_DIR", str(tmp_path_factory.mktemp("uploads")))
        yield


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    """As in the executors: more threads round differently, and crawl beside other test processes."""
    with limit_blas():
        yield


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("DSUWB_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def registry():
    """Forgets the receivers that a test registers."""
    before = dict(REGISTRY)
    yield REGISTRY
    REGISTRY.clear()
    REGISTRY.update(before)
