"""Aeroplanes and helicopters: a steady airspeed, and turns in arcs."""
