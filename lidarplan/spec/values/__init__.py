"""How one value is written: units, ranges, words and paths."""
