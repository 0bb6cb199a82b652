"""The map of a plan, for the page and as a PNG."""
