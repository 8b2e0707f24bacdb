"""The one place where tables and layers are read, joined and put on the map."""
