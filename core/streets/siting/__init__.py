"""Where on the streets a site can be best."""
