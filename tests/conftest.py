"""Keeps the tests off the screen, and away from the user's Orange settings."""

import atexit
import os
import shutil
import tempfile

import pytest
from hypothesis import HealthCheck, settings

_PROFILE = tempfile.mkdtemp(prefix="tendency-tests-")
atexit.register(shutil.rmtree, _PROFILE, ignore_errors=True)
os.environ.setdefault("OMP_NUM_THREADS", "1")  # pytest already runs a process on each core
os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ.update({f"XDG_{kind}_HOME": _PROFILE for kind in ("CONFIG", "DATA")})

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")

pytest.register_assert_rewrite("tests.reading.saving")
pytest_plugins = ["tests.widgets.driving"]
