"""A line above a picture that says what to look for."""

from typing import Any

from AnyQt.QtGui import QPainter

from .canvas import Align, Panel


class Caption(Panel):
    """It is part of the canvas, and so of saved images. The tooltip has the text in full."""

    def __init__(self) -> None:
        super().__init__()
        self.text = ""
        self.setFixedHeight(self.metrics().height())

    def show_text(self, text: str) -> None:
        self.text = text
        self.explain(*([text] if text else []))
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setFont(self.font())
        self.write(painter, self.rect(), self.text, Align.AlignLeft)
