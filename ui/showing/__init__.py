"""Text, tables, charts and downloads on a page."""
