"""How reliable a given network is."""
