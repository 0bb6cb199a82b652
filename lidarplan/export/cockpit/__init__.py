"""Formats for a pilot."""
