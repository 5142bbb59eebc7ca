"""Rows of cells to a `Layout`, and through it to data. Nothing here knows any tool."""
