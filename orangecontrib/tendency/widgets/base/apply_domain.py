"""Noticing a link to Apply Domain that was drawn the way that Orange offers, which is backwards."""

from typing import Any

from AnyQt.QtCore import QObject, QTimer

_APPLY_DOMAIN = "Orange.widgets.data.owtransform.OWTransform"


class ApplyDomainWatch(QObject):
    """Shows the widget's `applied_backwards` while its rows are the Data of an Apply Domain."""

    def __init__(self, widget: Any) -> None:
        super().__init__(widget)
        self._widget = widget
        workflow = getattr(widget.signalManager, "workflow", None)
        self._scheme: Any = workflow() if workflow else None
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._look)
        if self._scheme is not None:
            self._scheme.link_added.connect(self._look_soon)
            self._scheme.link_removed.connect(self._look_soon)
            self._look_soon()

    def _look_soon(self, *_: Any) -> None:
        """The workflow knows a widget's node only once the widget is made."""
        self._timer.start()

    def _look(self) -> None:
        node = self._scheme.widget_manager.node_for_widget(self._widget)
        backwards = any(
            link.source_node is node
            and link.source_channel.name == "Data"
            and link.sink_node.description.qualified_name == _APPLY_DOMAIN
            and link.sink_channel.default
            for link in self._scheme.links
        )
        other_way = ", or connect the new rows to New Data here" * hasattr(self._widget, "new_data")
        self._widget.Information.applied_backwards(other_way, shown=backwards)
