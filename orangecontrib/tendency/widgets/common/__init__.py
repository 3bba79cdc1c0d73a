"""What the widgets share. Orange looks for widgets only in the modules beside this package."""
