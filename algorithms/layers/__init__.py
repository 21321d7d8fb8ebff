"""QGIS layers to the core's plain data, and back."""

from .read import Reader
from .write import Writer

__all__ = ["Reader", "Writer"]
