"""All contact with HiGHS, the solver that comes with scipy 1.9 and later."""

from .models import available, most_covered, whole_cover, why_unavailable

__all__ = ["available", "most_covered", "whole_cover", "why_unavailable"]
