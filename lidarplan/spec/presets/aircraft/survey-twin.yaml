# A survey aeroplane, as a crew flew it
# Source: the 60 timed swaths of the Oregon Lidar Consortium's Willamette Valley survey of 2023 (CC BY 4.0). The top
# speed is their median over the ground. The run-in is fitted, at this bank, to their 144 s between neighbouring lines;
# less bank would fit nearly as well.
# Assumed: the least speed, the heights, the bank and min_clearance.
speed: [57 m/s, 71.6 m/s]
height: [305 m, 3500 m]
max_bank: 25 deg
run_in: 46 s
min_clearance: 305 m
