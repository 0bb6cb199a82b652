"""Lines along the centre lines of corridors."""
