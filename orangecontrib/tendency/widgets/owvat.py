"""The VAT widget."""

from . import icon_path
from .base import vat_widget


class OWVAT(vat_widget.VatWidget):
    name = "VAT"
    description = "Reorder a distance matrix so that clusters show as dark blocks."
    icon = icon_path("VAT")
    priority = 10
    keywords = "vat, visual assessment, cluster tendency, distance, matrix, reorder"

    improved = False
