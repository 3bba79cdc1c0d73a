"""The VAT widget."""

from Orange.data import Table
from Orange.widgets.utils.widgetpreview import WidgetPreview

from .base import vat_widget
from .base.category import icon_path


class OWVAT(vat_widget.VatWidget):
    name = "VAT"
    description = "Reorder a distance matrix so that clusters show as dark blocks."
    icon = icon_path("VAT")
    priority = 10
    keywords = "vat, visual assessment, cluster tendency, distance, matrix, reorder"

    improved = False


if __name__ == "__main__":
    WidgetPreview(OWVAT).run(set_data=Table("iris"))
