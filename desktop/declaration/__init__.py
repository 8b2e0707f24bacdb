"""The words in which an analysis is declared: its settings, its library call, and the views of its result."""
