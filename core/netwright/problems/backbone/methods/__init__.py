"""A file for each method; `solve.py` beside this folder decides which runs when."""
