"""Formats for a GIS or a spreadsheet."""
