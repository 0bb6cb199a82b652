"""A plan as the files that other software reads. formats.py is the table of them."""
