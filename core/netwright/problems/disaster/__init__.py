"""Regional disasters: a disc that takes down every link it touches."""
