"""Dark block extraction."""
