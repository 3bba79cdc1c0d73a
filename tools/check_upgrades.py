"""Checks that installing the add-on only adds packages: ``python -m tools.check_upgrades``.

Run it with the Python of an Orange that does not have the add-on. It installs nothing. It asks pip
what Orange's Add-ons dialog would install, and admits only wheels, since users have no compiler.
"""

import json
import subprocess
import sys
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).parent.parent
ADD_ON = "Orange3-Tendency"


def planned_versions() -> dict[str, str]:
    """The version of each dependency that pip would install, by name."""
    command = [sys.executable, "-m", "pip", "install", "--upgrade", "--only-binary=:all:"]
    command += ["--quiet", "--dry-run", "--report=-", str(ROOT)]
    report = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    packages = [entry["metadata"] for entry in json.loads(report)["install"]]
    return {
        package["name"]: package["version"] for package in packages if package["name"] != ADD_ON
    }


def replacements(planned: dict[str, str]) -> list[str]:
    """A sentence for each planned package that is already installed."""
    sentences = []
    for name, version in planned.items():
        try:
            installed = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
        sentences.append(f"Orange's {name} {installed} would be replaced by {version}.")
    return sentences


def main() -> None:
    planned = planned_versions()
    if sentences := replacements(planned):
        remedy = (
            "In pyproject.toml, admit Orange's version, or limit the package that needs another."
        )
        sys.exit("\n".join([*sentences, remedy]))
    added = ", ".join(f"{name} {version}" for name, version in sorted(planned.items()))
    print(f"Installing replaces no package. It adds: {added or 'nothing'}.")


if __name__ == "__main__":
    main()
