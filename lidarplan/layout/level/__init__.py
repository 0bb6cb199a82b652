"""Straight and level lines: all at one altitude, or each at its own."""
