"""Where the laser is on: blocks, strips and the lines that cover them."""
