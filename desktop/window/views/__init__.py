"""The views of a result: tables, figures and the summary."""
