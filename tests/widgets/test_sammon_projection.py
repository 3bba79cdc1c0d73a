"""Orange's own tests of a projection widget."""

from unittest.mock import Mock

import numpy as np
from Orange.data import Variable
from Orange.widgets.tests import base

from orangecontrib.tendency.algorithms import sammon
from orangecontrib.tendency.widgets.owsammon import OWSammon


class TestProjection(base.WidgetTest, base.ProjectionWidgetTestMixin):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        # Compiles now, since Orange's tests wait only five seconds.
        sammon(1 - np.eye(4))

    def setUp(self):
        self.init()
        self.widget = self.create_widget(OWSammon)

    def tearDown(self):
        self.widget.onDeleteWidget()
        super().tearDown()

    def test_attr_models(self):
        """Color and Size also offer the error, so they are longer than Orange's test expects."""
        self.send_signal(self.widget.Inputs.data, self.data)
        domain, controls, error = self.data.domain, self.widget.controls, self.widget.error_variable
        for control, expected in (
            (controls.attr_color, {*domain.variables, error}),
            (controls.attr_size, {*domain.attributes, error}),
            (controls.attr_shape, {domain.class_var}),
            (controls.attr_label, {*domain.variables}),
        ):
            assert {item for item in control.model() if isinstance(item, Variable)} == expected

    def test_plot_once(self):
        """Orange's test expects the plot before the background work has ended."""
        self.widget.setup_plot, self.widget.commit.now = Mock(), Mock()
        self.send_signal(self.widget.Inputs.data, self.data)
        self.wait_until_finished()
        self.send_signal(self.widget.Inputs.data_subset, self.data[::10])
        self.widget.setup_plot.assert_called_once()
        self.widget.commit.now.assert_called_once()

    def test_send_report(self):
        """Orange's test opens the report window, which needs a browser engine."""
        for data, pictured in ((self.data, True), (None, False)):
            self.send_signal(self.widget.Inputs.data, data)
            self.wait_until_finished()
            self.widget.create_report_html()
            assert ("<img" in self.widget.report_html) == pictured
