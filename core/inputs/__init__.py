"""From layers as planners have them to clean arrays in the grid frame. Both front doors come through here."""
