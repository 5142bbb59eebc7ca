"""A path or stream to bytes, or to rows of cells. Nothing here knows what the cells mean."""
