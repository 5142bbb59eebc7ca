"""Files too large to hold, counted as they stream past, and many files added up."""
