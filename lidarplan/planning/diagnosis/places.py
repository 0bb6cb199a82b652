"""Local positions in words."""

import numpy as np

from lidarplan.site.frame import Frame


def place(frame: Frame, point: complex) -> str:
    lon, lat = frame.to_lonlat(np.array([[point.real, point.imag]]))[0]
    return f"{abs(lat):.5f} {'N' if lat >= 0 else 'S'} {abs(lon):.5f} {'E' if lon >= 0 else 'W'}"
