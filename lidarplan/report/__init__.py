"""The report, its map and its figures."""
