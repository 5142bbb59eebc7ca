"""What the results of this package share."""

from __future__ import annotations

from unseen._table import as_html
from unseen._text import printable
from unseen.data import Data
from unseen.inference import Posterior, fit


class Result:
    """Shows itself as its `summary`, in a terminal or a notebook."""

    summary: str

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {printable(self.summary)}>"

    def _repr_html_(self) -> str:
        tables = [
            f"<h4>{name.replace('_', ' ')}</h4>{value.to_html(index=False, max_rows=12)}"
            for name, value in vars(self).items()
            if hasattr(value, "to_html") and len(value)
        ]
        return as_html([self.summary]) + "".join(tables)


def as_posterior(fitted: Posterior | Data) -> Posterior:
    return fitted if isinstance(fitted, Posterior) else fit(fitted)
