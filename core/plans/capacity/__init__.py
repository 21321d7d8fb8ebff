"""Facilities that can be full: people no longer all go to the nearest, so the assignment is part of the plan."""
