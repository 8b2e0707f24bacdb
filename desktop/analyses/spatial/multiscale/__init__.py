"""Multiscale GWR."""
