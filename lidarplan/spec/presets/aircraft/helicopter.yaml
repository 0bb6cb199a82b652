# A generic light helicopter
# Source: none. Every figure is assumed: replace them with those of your aircraft and your rules.
speed: [20 m/s, 50 m/s]
height: [100 m, 2000 m]
max_bank: 25 deg
run_in: 10 s
min_clearance: 100 m
lateral_margin: 50 m
climb_rate: 4 m/s
allowance: 5 min
airframe: helicopter
