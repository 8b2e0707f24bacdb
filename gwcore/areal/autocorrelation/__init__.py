"""Moran, Geary and Getis–Ord statistics, global and local."""
