"""What the topics say about years, sources, countries and one another."""
