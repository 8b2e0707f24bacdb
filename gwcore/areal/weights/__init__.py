"""Who is whose neighbour, and how much each counts."""
