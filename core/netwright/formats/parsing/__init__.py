"""From bytes to raw tables: encodings, size limits, safe parsers and the `Draft`."""
