# A generic multirotor drone
# Source: the acceleration and the descent rate are ArduCopter's defaults.
# Assumed: all else. Replace the figures with those of your aircraft and your rules.
# The height stops at 120 m, a common legal limit; add ceiling: 120 m to hold the whole path to it.
speed: [3 m/s, 12 m/s]
height: [30 m, 120 m]
turns: corners
acceleration: 2.5 m/s2
max_bank: 20 deg
run_in: 3 s
min_clearance: 30 m
lateral_margin: 10 m
climb_rate: 3 m/s
descent_rate: 1.5 m/s
allowance: 2 min
