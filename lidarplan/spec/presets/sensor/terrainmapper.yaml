# Leica TerrainMapper
# Source: second-hand. The rate and height are those of a survey of Minnesota in 2021, flown at 40 degrees and 150 Hz.
# Assumed: that the field of view and the scan rate go as low as the CityMapper-2's, whose 120 scans/s are 60 turns.
# It fires up to 2000 kHz: for a rate above the one listed, give the reach from your manual.
# Not known: the reach at each pulse rate, the minimum range, the errors and the eye-safe distance.
scanner: circular
half_angle: [10 deg, 20 deg]
scan_rate: [60 Hz, 150 Hz]
pulse_rates:
  - {rate: 1600 kHz, flown_height: 2000 m}
