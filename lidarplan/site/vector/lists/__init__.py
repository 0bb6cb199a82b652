"""Shapes in CSV or text: lists of vertices, of circles and of WKT."""
