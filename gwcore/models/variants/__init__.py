"""Variants of geographically weighted regression, each a thin layer over the steps of `linear`."""
