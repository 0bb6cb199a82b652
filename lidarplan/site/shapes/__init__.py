"""What the outlines of a file become: the area, its centre lines and the zones."""
