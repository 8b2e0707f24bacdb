"""Charts as plain descriptions, worked out once for the screen and for export alike."""
