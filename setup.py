"""What pyproject.toml cannot say: icons/ moves into the package, and doc/ becomes the F1 help."""

import re
import shutil
from pathlib import Path

import markdown
from setuptools import find_namespace_packages, setup
from setuptools.command.build_py import build_py

PACKAGE = "orangecontrib.tendency"

PAGE = """<!DOCTYPE html>
<html><head><meta charset="utf-8"/><title>{title}</title><style>
body {{ font: 15px/1.5 sans-serif; max-width: 54em; margin: 1.5em auto; padding: 0 1em; }}
img {{ max-width: 100%; }}
table {{ border-collapse: collapse; }}
td, th {{ border-bottom: 1px solid #ccc; padding: .3em .7em; text-align: left; }}
pre {{ background: #8882; padding: .7em; overflow-x: auto; }}
</style></head><body>
{body}
</body></html>
"""


def write_help(source: Path, target: Path) -> None:
    """Turn the Markdown pages into HTML. Orange finds a widget's page under ``id="widgets"``."""
    shutil.copytree(source, target, ignore=shutil.ignore_patterns("*.md"), dirs_exist_ok=True)
    for page in source.rglob("*.md"):
        text = page.read_text(encoding="utf-8")
        body = markdown.markdown(text, extensions=["tables", "fenced_code", "toc"])
        body = re.sub(r'(href="[^":]*)\.md', r"\1.html", body)
        body = body.replace(
            '<h2 id="widgets">Widgets</h2>\n<ul>', '<h2>Widgets</h2><ul id="widgets">'
        )
        path = target / page.relative_to(source).with_suffix(".html")
        title = text.splitlines()[0].lstrip("# ")
        path.write_text(PAGE.format(title=title, body=body), encoding="utf-8")


class BuildWithHelp(build_py):
    def run(self) -> None:
        super().run()
        root = "." if self.editable_mode else self.build_lib
        write_help(Path("doc"), Path(root, *PACKAGE.split("."), "help"))


setup(
    packages=[
        *find_namespace_packages(include=[f"{PACKAGE}*"], exclude=["*.help*", "*.__pycache__"]),
        f"{PACKAGE}.icons",
    ],
    package_dir={f"{PACKAGE}.icons": "icons"},
    package_data={"": ["*.svg", "*.ows", "*.csv", "*.csv.gz"]},
    cmdclass={"build_py": BuildWithHelp},
)
