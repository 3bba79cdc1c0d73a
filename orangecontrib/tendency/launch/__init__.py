"""Starting a workflow from the command line: in the Canvas, or headless."""
