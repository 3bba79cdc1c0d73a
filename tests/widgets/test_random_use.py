"""Random sequences of what users do, for all widgets.

After any of them, a widget must send what a fresh one sends from the same inputs and settings.
"""

import threading
import time

import numpy as np
import pytest
from AnyQt.QtCore import QPoint
from AnyQt.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDoubleSpinBox,
    QFileDialog,
    QMessageBox,
    QSlider,
    QSpinBox,
)
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from Orange.data import Table
from Orange.distance import Euclidean
from Orange.misc import DistMatrix

from orangecontrib.tendency.widgets.owivat import OWIVAT

from ..planted import distances, separated
from .catalogue import ALL, assert_same_outputs
from .driving import CTRL, NO_KEY, SHIFT, Stage, table_of

IRIS, ZOO = Table("iris")[::3], Table("zoo")[::2]
TABLES = [IRIS, ZOO, IRIS[:20], Table("heart_disease")[:90], table_of([[1.0]]), IRIS[:0]]
POINTS = separated([20, 15, 15])[0]
MATRICES = [Euclidean(IRIS), Euclidean(IRIS, axis=0)] + [
    DistMatrix(values)
    for values in (distances(POINTS), 50 - distances(POINTS), [[0, np.nan], [1, 0]])
]


@pytest.fixture(autouse=True)
def answered_dialogs(monkeypatch, tmp_path):
    """A click on Save Workbook and Report saves, whatever happens next."""
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "a.xlsx"), ""))
    monkeypatch.setattr(QMessageBox, "question", lambda *_: QMessageBox.StandardButton.Yes)


def connect(stage, driver, rng):
    signals = driver.widget.get_signals("inputs")
    signal = signals[0] if rng.random() < 0.4 else rng.choice(signals)
    if signal.name == "Image":
        value = stage(OWIVAT, {"Data": rng.choice(TABLES)}).output("Image")
    else:
        value = rng.choice(MATRICES if signal.name == "Distances" else TABLES)
    driver.send(signal.name, value, wait=False)


def disconnect(_stage, driver, rng):
    driver.send(rng.choice(driver.widget.get_signals("inputs")).name, None, wait=False)


def operate(_stage, driver, rng):
    widget = driver.widget
    kinds = (QComboBox, QSpinBox, QDoubleSpinBox, QSlider, QAbstractButton)
    controls = [*widget.controlArea.findChildren(kinds), widget.answer.remedy]
    control = rng.choice([c for c in controls if c.isEnabled() and not c.isHidden()])
    if isinstance(control, QAbstractButton):
        control.click()
    elif isinstance(control, QComboBox):
        model = control.model()
        offered = [i for i in range(control.count()) if model.flags(model.index(i, 0))]
        if offered:
            control.setCurrentIndex(index := rng.choice(offered))
            control.activated.emit(index)
    else:
        low, high = control.minimum(), control.maximum()
        value = rng.uniform(low, min(high, low + rng.choice([8, 60])))
        driver.set(control, value if isinstance(control, QDoubleSpinBox) else round(value), False)


def select(_stage, driver, rng):
    widget = driver.widget
    if widget.name == "Cluster Profiles":
        view = widget.comparison.table
    else:
        view = widget.table if widget.name == "CDCS" else widget.pictures()[""]
    ends = [QPoint(rng.randrange(view.width()), rng.randrange(view.height())) for _ in range(2)]
    driver.drag(ends[0], rng.choice(ends), rng.choice([NO_KEY, SHIFT, CTRL]), view=view)


def linger(_stage, driver, rng):
    time.sleep(rng.choice([0, 0.003, 0.02]))
    QApplication.processEvents()
    if rng.random() < 0.5:
        driver.wait().widget.grab()


def save_and_restore(stage, driver, _rng):
    again = stage.reopened(driver.wait())
    assert_same_outputs(driver, again)
    assert (driver.error, driver.warning) == (again.error, again.warning)
    again.delete()


ACTIONS = [connect, connect, disconnect, *[operate] * 5, select, select, linger, linger]


@pytest.mark.parametrize("kind", ALL, ids=lambda kind: kind.name)
@settings(max_examples=12, phases=[Phase.generate])
@given(rng=st.randoms(use_true_random=True))
def test_no_exception_no_stale_output_no_leaked_thread(kind, rng):
    threads = set(threading.enumerate())
    with Stage() as stage:
        driver = stage(kind, {"Data": IRIS})
        for _ in range(3):
            for action in rng.choices(ACTIONS, k=8):
                action(stage, driver, rng)
            save_and_restore(stage, driver, rng)
        driver.send("Data", ZOO, wait=False).delete()
    assert set(threading.enumerate()) <= threads
