"""The default optimiser: it needs no seed, and has no pulse rate to get stuck on.

The scanner's dials and the height follow from speed and heading in closed form (tuning.py). That leaves a small space,
which search.py scans on a grid and then ever more closely around its best headings.
"""
