"""The options that ask for the core."""

from dataclasses import dataclass
from typing import Annotated

import typer

from unseen.cli.reading import option
from unseen.errors import ParameterError


@dataclass(frozen=True)
class CoreOptions:
    core: Annotated[
        bool, typer.Option("--core", help="Add the core: the features in every unit.")
    ] = False
    core_share: Annotated[
        float | None, option("P", "Add the soft core too: those in this share, such as 0.95.")
    ] = None

    def asked(self) -> bool:
        """Whether the core is wanted. A share out of range is refused before anything is read."""
        if self.core_share is not None and not 0 < self.core_share <= 1:
            raise ParameterError(
                f"--core-share must be above 0 and at most 1, as in 0.95; got {self.core_share:g}"
            )
        return self.core or self.core_share is not None

    def refuse_with(self, *others: str | None) -> None:
        if self.asked() and any(others):
            raise ParameterError(
                "the core is predicted only for the same ground, and without a tree"
            )
