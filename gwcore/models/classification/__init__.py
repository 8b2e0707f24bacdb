"""Geographically weighted discriminant analysis."""
