"""Starting Python afresh, as a user's terminal does."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def python(*arguments, cwd=ROOT, check=True, **environment):
    """Runs with no display; an environment value of None unsets the variable."""
    wanted = os.environ | {"DISPLAY": None, "WAYLAND_DISPLAY": None, "PYTHONUTF8": 1} | environment
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env={name: str(value) for name, value in wanted.items() if value is not None},
        capture_output=True,
        encoding="utf-8",
        timeout=900,
    )
    assert not check or done.returncode == 0, done.stdout + done.stderr
    return done
