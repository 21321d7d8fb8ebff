"""QGIS layers to the core's plain data, and back."""
