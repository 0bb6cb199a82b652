# DJI Zenmuse L1, repetitive scan
# Source: the field of view is from DJI's manual; the pulse rate, minimum range and range error from HELIOS++.
# Second-hand: the range, for ground of 10 % reflectance in sunlight, and the calibration, which is to be repeated
# every 100 s (see aircraft.max_line_time). dji_code is from an edition of DJI's format since withdrawn: check it.
# For the other pattern write scanner: prism-non-repetitive.
# Assumed: two returns at this rate, of its three; and the scan rate, which is the L2's and on which no limit depends.
# Not known: the angle error and the eye-safe distance.
scanner: prism
half_angle: 35.2 deg
scan_rate: 100 Hz
pulse_rates:
  - {rate: 240 kHz, max_range: 190 m}
min_range: 1 m
range_error: 0.02 m
returns: 2
calibration: {distance: 30 m, passes: 3}
dji_code: 90742
