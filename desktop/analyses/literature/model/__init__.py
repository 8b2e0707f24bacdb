"""The topic model, and all that is seen in it."""
