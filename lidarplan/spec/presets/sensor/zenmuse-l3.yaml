# DJI Zenmuse L3, linear scan
# Source: second-hand, from an operator's notes and 2splidarcalculator. Each range is the lesser of the greatest distance
# and the range for ground of 10 % reflectance; the firmware stops at 900 m. The laser is of class 1. The calibration is
# to be repeated every 200 s (see aircraft.max_line_time). For the other pattern write scanner: prism-non-repetitive.
# Assumed: that it spreads its pulses as the L2 does, and the L2's scan rate, on which no limit depends.
# Not known: the angle error and the eye-safe distance.
scanner: prism
half_angle: 40 deg
scan_rate: 100 Hz
pulse_rates:
  - {rate: 100 kHz, max_range: 900 m, max_height: 500 m}
  - {rate: 350 kHz, max_range: 430 m, max_height: 300 m}
  - {rate: 1000 kHz, max_range: 150 m, max_height: 100 m, returns: 8}
  - {rate: 2000 kHz, max_range: 75 m, max_height: 50 m, returns: 4}
min_range: 10 m
range_error: 0.01 m
returns: 16
calibration: {distance: 30 m, passes: 3}
dji_code: 117
