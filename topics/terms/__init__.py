"""From abstracts to a table of term counts."""
