"""What `geo` needs besides the core: GeoDataFrames in and out. The plugin never imports this."""
