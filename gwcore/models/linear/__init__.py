"""Geographically weighted regression with a Gaussian response."""
