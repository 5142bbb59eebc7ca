"""The analysis in a browser. It gathers options and shows results, and needs the `app` extra."""
