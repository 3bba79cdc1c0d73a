"""The iVAT widget."""

from Orange.data import Table
from Orange.widgets.utils.widgetpreview import WidgetPreview

from .base import vat_widget
from .base.category import icon_path


class OWIVAT(vat_widget.VatWidget):
    name = "iVAT"
    description = "VAT of path distances, which shows long and curved clusters too."
    icon = icon_path("iVAT")
    priority = 20
    keywords = "ivat, improved vat, cluster tendency, single linkage, path, large"

    improved = True


if __name__ == "__main__":
    WidgetPreview(OWIVAT).run(set_data=Table("iris"))
