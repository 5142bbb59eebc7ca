"""The options that ask for a row at each rank."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from unseen.cli.reading import ReadOptions, option


@dataclass(frozen=True)
class RankOptions:
    ranks: Annotated[
        bool, typer.Option("--ranks", help="Add what was seen and missed at each rank.")
    ] = False
    taxonomy: Annotated[
        str | None, option("FILE", "The same, with the lineages or ranks in this table.")
    ] = None

    def asked(self) -> bool:
        return self.ranks or self.taxonomy is not None

    def of(self, reading: ReadOptions) -> ReadOptions:
        """Options that also keep a long table's columns of ranks, if they are needed."""
        return _Describing(**vars(reading)) if self.ranks and self.taxonomy is None else reading


class _Describing(ReadOptions):
    def _keywords(self, **more: Any) -> dict[str, Any]:
        return super()._keywords(**more) | {"describe": True}
