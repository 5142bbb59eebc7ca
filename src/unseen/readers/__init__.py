"""Files to data, in four steps that each import only those before them; `detect` joins them."""

from unseen.readers.api import read, read_groups
from unseen.readers.metadata import read_metadata

__all__ = ["read", "read_groups", "read_metadata"]
