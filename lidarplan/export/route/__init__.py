"""From a plan's path to the waypoints that fly it. build.py has the steps in order."""
