"""The files of particular tools and standards, a module for each family."""
