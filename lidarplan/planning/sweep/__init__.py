"""The default optimiser: a grid of speeds and headings, with the other settings in closed form."""
