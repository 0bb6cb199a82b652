"""Lines placed by what they deliver together: the density of all swaths, and how many swaths see each point."""
