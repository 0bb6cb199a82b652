# RIEGL VQ-1560 II
# Source: the rate, field and height are those at which a VQ-1560 II-S flew the Oregon Lidar Consortium's Willamette
# Valley survey of 2023. The share of pulses is from the VQ-1560i's datasheet. Second-hand: the scan rate, and from the
# VQ-1560i in HELIOS++ the minimum range and the range error. Both rates count the two channels together.
# It fires up to 4000 kHz: for a rate above the one listed, give the reach from your manual.
# Not known: the reach at each pulse rate, the angle error and the eye-safe distance.
scanner: two-channel
half_angle: 29.25 deg
scan_rate: [40 Hz, 600 Hz]
pulse_rates:
  - {rate: 1534 kHz, flown_height: 2532 m}
pulse_efficiency: 2/3
efficiency_half_angle: 29.25 deg
min_range: 100 m
range_error: 0.02 m
