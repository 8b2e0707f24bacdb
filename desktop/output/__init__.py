"""Results as files: tables, figures, summary.json and the report."""
