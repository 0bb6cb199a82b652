# DJI Matrice 350 RTK
# Source: none for this aircraft with a LiDAR. The endurance is what operators report of the M300.
# Assumed: every figure. The ceiling is a common legal limit; check yours.
# The line time is the L1's interval between IMU calibrations; for the L2 and L3 it may be 200 s.
speed: [3 m/s, 15 m/s]
height: [30 m, 120 m]
ceiling: 120 m
turns: corners
acceleration: 2.5 m/s2
max_bank: 20 deg
run_in: 3 s
max_line_time: 100 s
min_clearance: 30 m
lateral_margin: 10 m
climb_rate: 3 m/s
descent_rate: 2 m/s
endurance: 30 min
reserve: 5 min
allowance: 2 min
dji_code: 89
