"""What the fields of each database's exports mean. Every reader turns an `Entry` into a `Draft`."""
