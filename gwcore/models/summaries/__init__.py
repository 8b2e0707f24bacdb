"""Descriptive statistics, over the whole map and around each place."""
