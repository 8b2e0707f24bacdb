"""Cuts the text of a file into entries of named fields, without asking what the fields mean."""
