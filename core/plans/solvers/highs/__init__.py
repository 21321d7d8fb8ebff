"""All contact with HiGHS, the solver that comes with scipy 1.9 and later."""

from .models import Found, available, maximal_cover, whole_cover, why_unavailable

__all__ = ["Found", "available", "maximal_cover", "whole_cover", "why_unavailable"]
