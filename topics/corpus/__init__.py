"""From the records as read to one clean corpus, and its bibliometrics."""
