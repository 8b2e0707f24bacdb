"""Multiscale GWR, in which each term has a bandwidth of its own."""
