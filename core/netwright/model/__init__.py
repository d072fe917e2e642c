"""The network and the project, and the ways to make and change them."""
