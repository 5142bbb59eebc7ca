"""Files to data: one module a format, and `detect` to pick among them."""

from unseen.readers.api import read

__all__ = ["read"]
