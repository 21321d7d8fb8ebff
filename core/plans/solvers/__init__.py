"""Solvers that know tables, and no maps."""

# Sums of people that differ by less than this share of everyone differ only by rounding.
SAME_PEOPLE = 1e-11


class UndecidedError(Exception):
    """The cheap tests found neither a plan nor a proof that there is none, and HiGHS was not asked or is absent."""
