"""The default analysis. It starts in `default.py`."""
