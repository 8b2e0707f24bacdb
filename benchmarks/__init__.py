"""Measurements of speed, and the long simulations. Run one as `python -m benchmarks.NAME`."""
