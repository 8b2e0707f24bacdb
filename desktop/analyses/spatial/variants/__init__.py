"""Variants of geographically weighted regression."""
