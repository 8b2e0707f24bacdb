"""Forms, made from settings."""
