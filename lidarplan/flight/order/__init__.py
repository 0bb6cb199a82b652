"""The order of the lines, and their division into sorties."""
