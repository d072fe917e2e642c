"""What the pages share: canvas, forms, the answer panel and the workspace."""
