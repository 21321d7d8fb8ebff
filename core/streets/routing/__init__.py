"""Quickest trips on a network."""
