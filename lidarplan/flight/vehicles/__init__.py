"""How each kind of aircraft flies a path, and gets from one line to the next."""
