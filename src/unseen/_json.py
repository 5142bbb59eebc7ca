"""A result as strict JSON."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from unseen import __version__


def dumps(document: Mapping[str, Any], warnings: Sequence[str]) -> str:
    whole = {"version": __version__, **document, "warnings": warnings}
    return json.dumps(_strict(whole), indent=2, allow_nan=False)


def _strict(value: Any) -> Any:
    """JSON's own types, with null for what is unbounded."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if hasattr(value, "item"):
        value = value.item()
    return None if isinstance(value, float) and math.isinf(value) else value
