"""The tutorial's steps give the sentences that it quotes, and the files that it names."""

import re

import pandas as pd
from AnyQt.QtWidgets import QAbstractButton

from orangecontrib.tendency.launch.workflow import Workflow
from tools import tutorial
from tools.tutorial_data import SURVEY, cafe_survey

from .running import ROOT

PAGE = (ROOT / "doc" / "tutorial.md").read_text("utf-8")


def test_the_survey_is_the_generated_one():
    assert SURVEY.read_text("utf-8") == cafe_survey().to_csv(index=False, lineterminator="\n")


def test_word_for_word(stage, tmp_path):
    tutorial.write_workflow(tmp_path / "tutorial.ows")
    workflow = Workflow(tmp_path / "tutorial.ows")
    seen = []
    buttons = set()
    try:
        for step, widget in tutorial.steps(workflow.scheme, tmp_path):
            seen.append(widget.finding)
            buttons |= {button.text() for button in widget.findChildren(QAbstractButton)}
            if step == "4-clusters":
                seen += widget.clusters.rows[1]
                firmness = {
                    level.figures.clusters: level.figures.stability
                    for level in widget.solutions.levels[1:]
                }
            if step == "profiles":
                seen += widget.table.rows[2]
    finally:
        workflow.close()

    for quotation in re.findall("^> (.*)", PAGE, re.MULTILINE):
        assert quotation in "\n".join(seen)
    assert {"Open Example", "Columns", "Back to Picture", "Save Workbook and Report…"} <= buttons
    assert max(count for count, least in firmness.items() if least >= 0.85) == 4
    rows = pd.read_excel(tmp_path / tutorial.WORKBOOK)
    assert tuple(rows["Cluster"].value_counts().index) == tutorial.NAMES
    recommending = (rows["Recommends"] == "Yes").groupby(rows["Cluster"]).mean()
    assert recommending.idxmin() == "Laptop workers"
    assert (tmp_path / tutorial.WORKBOOK).with_suffix(".html").exists()
