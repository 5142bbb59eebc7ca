"""Files to data: one module a format, and `detect` to pick among them."""

from unseen.readers.api import read
from unseen.readers.metadata import read_metadata

__all__ = ["read", "read_metadata"]
