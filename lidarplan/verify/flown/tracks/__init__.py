"""Reads the files that hold a flown track."""
