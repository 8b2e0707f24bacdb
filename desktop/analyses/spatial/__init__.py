"""The Spatial workspace: a table with places, and the models of it."""
