"""A posterior in words and rows, with no mathematics of its own."""
