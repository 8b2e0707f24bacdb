"""The Literature workspace: from exports to topics."""
