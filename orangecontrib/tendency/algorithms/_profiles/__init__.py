"""What sets each cluster apart: its traits, a short rule, and typical rows."""
