"""Base classes of the widgets. Orange looks for widgets only in the modules beside this package."""
