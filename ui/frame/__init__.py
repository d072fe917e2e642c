"""The server, the routes and the frame round every page."""
