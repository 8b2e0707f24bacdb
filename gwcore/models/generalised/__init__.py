"""Poisson, binomial and negative binomial regression, in which every place maximises its own weighted likelihood."""
