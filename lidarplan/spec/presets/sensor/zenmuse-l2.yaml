# DJI Zenmuse L2, repetitive scan
# Source: DJI, for the field of view, the pulse rate, the returns, the range error and the greatest height that it advises;
# HELIOS++, for the scan rate and the minimum range.
# Second-hand: the range, for ground of 10 % reflectance, dji_code, and the calibration, which is to be repeated
# every 200 s (see aircraft.max_line_time). For the other pattern write scanner: prism-non-repetitive.
# Not known: the angle error and the eye-safe distance.
scanner: prism
half_angle: 35 deg
scan_rate: 100 Hz
pulse_rates:
  - {rate: 240 kHz, max_range: 250 m, max_height: 150 m}
min_range: 2 m
range_error: 0.02 m
returns: 5
calibration: {distance: 30 m, passes: 3}
dji_code: 84
