"""From results to sentences. Nothing reads a sentence back. Needs neither Orange nor Qt."""
