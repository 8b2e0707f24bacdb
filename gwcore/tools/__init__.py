"""Aids to an analysis that fit no model: grids of places, and matrices of distances."""
