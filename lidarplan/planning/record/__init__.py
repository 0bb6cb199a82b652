"""Writes a flight down as a Plan."""
