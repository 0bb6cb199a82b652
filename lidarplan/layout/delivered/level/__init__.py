"""Level lines, each placed by what it delivers on its own ground."""
