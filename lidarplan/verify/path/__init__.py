"""Where the aircraft goes: whether it can fly the path, and may."""
