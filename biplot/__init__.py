"""Biplots and non-metric scaling."""
