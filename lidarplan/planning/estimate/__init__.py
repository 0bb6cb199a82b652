"""The flight time of a whole population, quickly, to rank candidates before any is flown."""
