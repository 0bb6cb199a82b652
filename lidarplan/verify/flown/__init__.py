"""Judges a flight from its recorded track: which lines were flown, what they gave, and which to fly again."""
