"""The options that choose an analysis, the same on every command that fits."""

import dataclasses
import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from unseen.cli.output import progress_bar
from unseen.cli.reading import names, option
from unseen.errors import ParameterError, holding_warnings, warn

if TYPE_CHECKING:
    from unseen.data import Data
    from unseen.inference import Posterior


def count(text: str) -> int:
    """A whole number, also as 1,500 or 2e9."""
    grouped = re.fullmatch(r"\d{1,3}(,\d{3})+", text)
    value = float(text.replace(",", "") if grouped else text)
    if not value.is_integer():
        raise ValueError(f"{text} is not a whole number")
    return int(value)


def count_option(description: str) -> Any:
    return typer.Option(metavar="N", help=description, parser=count)


Model = Annotated[
    str,
    option("NAME", "In place of the recommended fit: ibp, gamma-ibp, bb, poisson-bb or negbin-bb."),
]
Method = Annotated[str | None, option("NAME", "How to fit it: empirical-bayes, bayes or mcmc.")]
Level = Annotated[float, option("P", "The probability of intervals.")]
Seed = Annotated[int, option("N", "The seed of anything random.")]
More = Annotated[str | None, option("M,M", "Numbers of further units, such as 10,100.")]
Orders = Annotated[str | None, option("Q,Q", "The orders of Hill numbers, such as 0,0.5,1.")]
Population = Annotated[
    int | None, count_option("The units (or individuals) that exist, the surveyed ones among them.")
]
TreeFile = Annotated[
    str | None, option("FILE", "Answer in branch length, on this tree: Newick, Nexus, .qza or R.")
]
PriorMean = Annotated[float | None, option("X", "The prior mean of N, or of the mass.")]
PriorVariance = Annotated[float | None, option("V", "Its prior variance.")]
VarianceRatio = Annotated[float | None, option("C", "Its prior variance, as C times the mean.")]


@dataclass(frozen=True)
class FitOptions:
    model: Model = "auto"
    method: Method = None
    distrust_singletons: Annotated[
        bool,
        typer.Option(
            "--distrust-singletons",
            help="Fit without the features seen once, as some may be errors.",
        ),
    ] = False
    ground: Annotated[
        str | None,
        option(
            "order|COLUMN|X,Y",
            "Predict for new ground: by the file's order, sites, dates, positions or coordinates.",
        ),
    ] = None
    tree: TreeFile = None
    prior_mean: PriorMean = None
    prior_variance: PriorVariance = None
    variance_ratio: VarianceRatio = None
    chains: Annotated[int, option("N", "MCMC chains.")] = 16
    draws: Annotated[int, option("N", "MCMC draws in each chain.")] = 1500
    level: Level = 0.95
    seed: Seed = 0

    def keywords(self) -> dict[str, Any]:
        """The arguments of `unseen.fit`."""
        options = dataclasses.asdict(self)
        del options["level"]
        options["rng"] = options.pop("seed")
        if self.ground is not None and not names(self.ground):
            raise ParameterError("--ground takes order, a column, or two columns of coordinates")
        options["tree"] = None if self.tree is None else Path(self.tree)
        return options | {"ground": None if self.ground is None else names(self.ground)}

    def columns(self) -> list[str]:
        """Those that say where the units lie. `order` is none."""
        return [] if names(self.ground) == ["order"] else names(self.ground)

    def fit_to_show(self, data: "Data") -> "Posterior":
        """For an answer that gives the total for new ground, in place of a warning."""
        from unseen.inference.posterior import untold

        with holding_warnings(drop=True):
            posterior = self.fit(data)
        for message in untold(posterior):
            warn(message)
        return posterior

    def fit(self, data: "Data") -> "Posterior":
        from unseen.inference import fit

        if self.method != "mcmc":
            return fit(data, **self.keywords())
        with progress_bar("Sampling") as progress:
            return fit(data, **self.keywords(), progress=progress)

    def fit_each(self, data: "Data") -> dict[str, "Posterior"]:
        """A fit for each of the models, which commands that draw accept as a list."""
        models = names(self.model) or [self.model]
        return {
            name if len(models) > 1 else "": dataclasses.replace(self, model=name).fit(data)
            for name in models
        }


def numbers(flag: str, text: str | None) -> list[Any] | None:
    """A comma-separated option; whole numbers come as integers."""
    if text is None:
        return None
    try:
        values = [float(part) for part in text.split(",")]
    except ValueError:
        raise ParameterError(f"{flag} takes numbers with commas between; got {text!r}") from None
    return [int(value) if value.is_integer() else value for value in values]
