"""The iVAT widget."""

from . import icon_path
from .base import vat_widget


class OWIVAT(vat_widget.VatWidget):
    name = "iVAT"
    description = "VAT of path distances, which shows long and curved clusters too."
    icon = icon_path("iVAT")
    priority = 20
    keywords = "ivat, improved vat, cluster tendency, single linkage, path, large"

    improved = True
