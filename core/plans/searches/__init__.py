"""Searches that several goals share. They know a space of sites, and put tables to the solvers."""
