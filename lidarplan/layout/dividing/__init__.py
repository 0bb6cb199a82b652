"""Ways to divide an area into blocks: by its parts, at its bends, and by its relief."""
