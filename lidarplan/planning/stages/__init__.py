"""The stages of planning, which planner.py and fastest.py put in order."""
