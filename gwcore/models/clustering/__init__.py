"""Fuzzy clusters of places, in which each place leans towards the clusters of its neighbours."""
