"""Multirotors: straights from corner to corner, braking and accelerating."""
