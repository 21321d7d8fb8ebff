"""Self-contained HTML reports. Text reaches a page only through `Page` and `svg`, which escape all of it."""
