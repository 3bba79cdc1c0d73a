"""Driving a widget as a user and the Canvas do: by its signals, controls and mouse."""

import ast
import copy
import gc
import os
import sys
import time

import numpy as np
import pytest
from AnyQt.QtCore import QEvent, QPoint, QPointF, Qt
from AnyQt.QtGui import QMouseEvent, QWheelEvent
from AnyQt.QtTest import QTest
from AnyQt.QtWidgets import QAbstractButton, QApplication, QCheckBox, QComboBox
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, StringVariable, Table
from orangecanvas.scheme.readwrite import literal_dumps
from orangewidget.settings import ContextHandler, SettingsHandler
from orangewidget.tests.base import DummySignalManager
from orangewidget.utils.signals import LazyValue, notify_input_helper

from orangecontrib.tendency.launch.workflow import settle

NO_KEY = Qt.KeyboardModifier.NoModifier
SHIFT, CTRL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
_applications = []


# Orange would make each widget's last settings the defaults of the next test's.
SettingsHandler.update_defaults = SettingsHandler.fast_save = lambda *_: None
ContextHandler.update_defaults = SettingsHandler.update_defaults


def application():
    if QApplication.instance() is None:
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")  # benchmarks run without conftest
        _applications.append(QApplication(["tests"]))
    return QApplication.instance()


def table_of(points, classes=None, labels=None):
    """Numeric features x1, x2, …, with an optional class and text meta."""
    points = np.asarray(points, float)
    features = [ContinuousVariable(f"x{i + 1}") for i in range(points.shape[1])]
    target = None
    if classes is not None:
        target = DiscreteVariable("class", [f"k{i}" for i in range(max(classes) + 1)])
    metas = None if labels is None else np.array(labels, object)[:, None]
    domain = Domain(features, target, [StringVariable("name")] * (labels is not None))
    return Table.from_numpy(domain, points, classes, metas)


class Driver:
    def __init__(self, kind, stored):
        self.manager, self.inputs = DummySignalManager(), {}
        handler = kind.settingsHandler  # forget what earlier widgets left as defaults
        handler.global_contexts = []
        for component in handler.provider.providers.values():
            component.initialization_data = None
        self.widget = kind.__new__(kind, signal_manager=self.manager, stored_settings=stored)
        self.widget.__init__()
        self.widget.resize(1100, 680)
        self.widget.show()

    def send(self, name, value, wait=True):
        self.send_together({name: value})
        return self.wait() if wait else self

    def send_together(self, inputs):
        """As the Canvas does when it opens a workflow."""
        signals = {signal.name: signal for signal in self.widget.get_signals("inputs")}
        for name, value in inputs.items():
            notify_input_helper(signals[name], self.widget, value)
        self.inputs.update(inputs)
        self.widget.handleNewSignals()

    def wait(self):
        deadline = time.monotonic() + 240
        while getattr(self.widget, "task", None) is not None:
            assert time.monotonic() < deadline, "the widget never finished"
            QApplication.processEvents()
            time.sleep(0.002)
        QApplication.processEvents()
        return self

    def raw(self, name):
        """An output as sent, perhaps still lazy."""
        return self.manager.outputs.get((self.widget, name))

    def output(self, name):
        value = self.raw(name)
        return value.get_value() if LazyValue.is_lazy(value) else value

    def outputs(self):
        return {s.name: self.output(s.name) for s in self.widget.get_signals("outputs")}

    def column(self, name, output="Data"):
        return self.output(output).get_column(name).astype(float)

    @property
    def finding(self):
        return self.widget.finding

    @property
    def details(self):
        return self.widget.answer.details.text()

    @property
    def error(self):
        return " ".join(map(str, self.widget.Error.active))

    @property
    def warning(self):
        return " ".join(sorted(map(str, self.widget.Warning.active)))

    def report(self):
        self.widget.create_report_html()
        return self.widget.report_html

    def set(self, setting, value, wait=True):
        """Operate a control; a combo box takes the text of its entry."""
        control = getattr(self.widget.controls, setting) if isinstance(setting, str) else setting
        if isinstance(control, QComboBox):
            assert (index := control.findText(value)) >= 0, f"{value} is not offered"
            control.setCurrentIndex(index)
            control.activated.emit(index)
        elif isinstance(control, QCheckBox):
            if control.isChecked() != value:
                control.click()
        else:
            control.setValue(value)
            if hasattr(control, "editingFinished"):
                control.editingFinished.emit()
        return self.wait() if wait else self

    def press(self, text, wait=True):
        (button,) = (b for b in self.widget.findChildren(QAbstractButton) if b.text() == text)
        assert button.isEnabled(), f"{text} is disabled"
        button.click()
        return self.wait() if wait else self

    def saved(self):
        """The settings as a workflow file holds them. All but Orange's contexts are literals."""
        packed = self.widget.settingsHandler.pack_data(self.widget)
        contexts = packed.pop("context_settings", [])
        return ast.literal_eval(literal_dumps(packed)) | {
            "context_settings": copy.deepcopy(contexts)
        }

    def cell(self, row, column):
        """The pixel at the middle of a cell of the matrix."""
        rows, columns = self.widget.panel.frame().windows
        return self.pixel(QPointF(columns.pixel(column + 0.5), rows.pixel(row + 0.5)))

    def pixel(self, point, item=None):
        item = item or self.widget.panel
        return item.scene().views()[0].mapFromScene(item.mapToScene(point))

    def drag(self, start, stop, keys=NO_KEY, button=LEFT, view=None):
        kinds = QEvent.Type
        for point in (start + QPoint(1, 0), start):
            self.hover(point, view)
        QTest.keyPress(self.widget, Qt.Key.Key_F35, keys)  # Orange asks the application for these
        self._mouse(view, kinds.MouseButtonPress, start, button, button, keys)
        if start != stop:
            for point in ((start + stop) / 2, stop):
                time.sleep(0.011)  # pyqtgraph drops moves that follow each other closely
                self._mouse(view, kinds.MouseMove, point, Qt.MouseButton.NoButton, button, keys)
        self._mouse(view, kinds.MouseButtonRelease, stop, button, Qt.MouseButton.NoButton, keys)
        QTest.keyRelease(self.widget, Qt.Key.Key_F35)
        return self.wait()

    def click(self, point, keys=NO_KEY, view=None):
        return self.drag(point, point, keys, view=view)

    def hover(self, point, view=None):
        time.sleep(0.011)
        self._mouse(view, QEvent.Type.MouseMove, point, *[Qt.MouseButton.NoButton] * 2, NO_KEY)

    def tooltip(self, row, column):
        self.hover(self.cell(row, column))
        return self.widget.panel.toolTip()

    def wheel(self, point, notches):
        port = self.widget.view.viewport()
        places = QPointF(point), QPointF(port.mapToGlobal(point))
        rest = Qt.MouseButton.NoButton, NO_KEY, Qt.ScrollPhase.NoScrollPhase, False
        QApplication.sendEvent(
            port, QWheelEvent(*places, QPoint(), QPoint(0, 120 * notches), *rest)
        )

    def colour(self, point):
        return self.widget.view.grab().toImage().pixelColor(point)

    def delete(self):
        if self.widget is not None:
            self.widget.onDeleteWidget()
            self.widget.hide()
            self.widget.deleteLater()
            self.widget = None
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def _mouse(self, view, kind, point, button, held, keys):
        port = (view or self.widget.view).viewport()
        event = QMouseEvent(
            kind, QPointF(point), QPointF(port.mapToGlobal(point)), button, held, keys
        )
        QApplication.sendEvent(port, event)


def solved(driver):
    """Wait for the solutions that follow the answer of Cluster Tendency."""
    deadline = time.monotonic() + 240
    while driver.wait().widget.sequel.task is not None:
        assert time.monotonic() < deadline, "the solutions never came"
        time.sleep(0.002)
    return driver


def choose_solution(driver, count):
    tab = solved(driver).widget.solutions
    return driver.click(driver.pixel(tab.tree.box(count).center(), tab.tree), view=tab)


class InWorkflow(Driver):
    """Drives a widget that a workflow holds."""

    def __init__(self, widget, scheme):
        self.widget, self.scheme = widget, scheme

    def opened(self):
        self.widget.show()
        return self.wait()

    def wait(self):
        settle(self.scheme)
        return self


class Stage:
    """Makes drivers, and collects the exceptions that Qt would swallow."""

    def __init__(self):
        application()
        self.drivers, self.raised = [], []

    def __call__(self, kind, inputs=(), **settings):
        self.drivers.append(driver := Driver(kind, settings))
        driver.send_together(dict(inputs))
        return driver.wait()

    def reopened(self, driver):
        return self(type(driver.widget), driver.inputs, **driver.saved())

    def __enter__(self):
        self._hook, sys.excepthook = sys.excepthook, lambda _, error, __: self.raised.append(error)
        return self

    def __exit__(self, *_):
        for driver in self.drivers:
            driver.delete()
        QApplication.processEvents()
        sys.excepthook, self.drivers = self._hook, []
        gc.collect(1)
        if self.raised:
            raise self.raised[0]


@pytest.fixture
def stage():
    with Stage() as made:
        yield made


@pytest.fixture(scope="session")
def iris():
    return Table("iris")


@pytest.fixture(scope="session")
def zoo():
    return Table("zoo")
