"""How reliable a network is: exact evaluation, estimates, weak points."""
