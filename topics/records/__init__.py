"""Reads the exports of bibliographic databases, and plain tables, into one table of records."""
