"""The catalogue, and one folder for each problem."""
