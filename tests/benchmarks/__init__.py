"""Speed and quality measurements, each run as ``python -m tests.benchmarks.NAME``."""
