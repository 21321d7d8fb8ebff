"""From lines and their tags to a network."""
