"""One reader for each format of shapes."""
