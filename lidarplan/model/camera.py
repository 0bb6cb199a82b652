"""The photographs taken along a line (eq. 14 to 16 and 27 to 30)."""

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.model.scan import Scan
from lidarplan.spec.sections.equipment import Camera

STEREO_ENDLAP = 0.6
"""Spaces the exposures where no endlap is required."""


def pixel_angle(camera: Camera) -> float:
    """The size of a pixel on the ground per metre of height."""
    return camera.pixel_size / camera.focal_length


def gsd(scan: Scan, camera: Camera) -> Floats:
    return scan.height * pixel_angle(camera)


def photo_spacing(scan: Scan, camera: Camera) -> Floats:
    """The distance between exposures that keeps the endlap on the highest ground."""
    required = scan.mission.requirements.min_photo_endlap
    return (1 - (STEREO_ENDLAP if required is None else required)) * _length_per_height(camera) * scan.headroom


def best_endlap(scan: Scan, camera: Camera) -> Floats:
    """The endlap on the highest ground when the camera fires as fast as it can."""
    return 1 - endlap_headroom(scan, camera, 0) / np.maximum(scan.headroom, 1e-3)


def endlap_headroom(scan: Scan, camera: Camera, endlap: Floats | float) -> Floats:
    """The least height above the highest ground at which the camera keeps up with this endlap."""
    return scan.ground_speed * (camera.min_interval or 0) / ((1 - endlap) * _length_per_height(camera))


def sidelap(scan: Scan, camera: Camera) -> Floats:
    """The photographs' sidelap at the scanner's line spacing."""
    return 1 - (1 - scan.overlap) * 2 * scan.tangent / (camera.pixels_across * pixel_angle(camera))


def _length_per_height(camera: Camera) -> float:
    return camera.pixels_along * pixel_angle(camera)
