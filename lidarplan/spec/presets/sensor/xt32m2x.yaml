# Hesai XT32M2X
# Source: second-hand, from 2splidarcalculator. Its 32 beams spread 640 kHz over 360 degrees: a swath gets its share.
# The range is for ground of 10 % reflectance. It turns 5, 10 or 20 times a second. The laser is of class 1.
# Assumed: the half angles, which are the user's choice.
# Not known: the angle error and the eye-safe distance.
scanner: spinning
half_angle: {min: 15 deg, max: 60 deg, step: 1 deg}
scan_rate: 10 Hz
pulse_rates:
  - {rate: 640 kHz, max_range: 80 m}
efficiency_half_angle: 180 deg
min_range: 0.5 m
range_error: 0.01 m
