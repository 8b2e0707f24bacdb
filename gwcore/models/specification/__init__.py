"""Which predictors belong in a model: forward selection, and local collinearity."""
