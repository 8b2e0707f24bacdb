"""The application: analyses, charts, reports, the command line and the window. None of it is public API."""
