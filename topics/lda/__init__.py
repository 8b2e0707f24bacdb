"""Latent Dirichlet allocation: the two methods of fitting, and the fitted model."""
