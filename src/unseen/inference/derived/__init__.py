"""What is worked out from default fits, or beside them: the overlap, the core and the order."""
