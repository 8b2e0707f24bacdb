"""Analyses on a graph of neighbours: autocorrelation and global spatial regression."""
