"""A survey that the HELIOS++ simulator can fly."""
