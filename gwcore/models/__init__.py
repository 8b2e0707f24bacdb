"""The geographically weighted models, and the preparation of data and settings that they share."""
