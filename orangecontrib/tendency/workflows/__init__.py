"""The lessons under Help → Example Workflows. tools/lessons.py writes them."""
