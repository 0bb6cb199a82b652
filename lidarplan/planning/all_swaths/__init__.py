"""What planning adds for the density of all swaths."""
