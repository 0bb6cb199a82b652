"""Lines whose altitude changes along their length, to stay within reach of the ground and clear of it."""
