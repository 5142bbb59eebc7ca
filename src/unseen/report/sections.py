"""The parts of a whole analysis, which the report and the app both show."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from unseen import analysis, classical, plots
from unseen._table import Block, Record, Table, interval_column, records
from unseen._text import heading, interval, number, percent
from unseen._validate import Seed
from unseen.analysis.core import core_curve
from unseen.analysis.each import Progress, estimates
from unseen.analysis.grouping import Groups, split
from unseen.analysis.planning import default_plans, units_left
from unseen.analysis.ranks import rank_rows
from unseen.classical.estimators import caveat
from unseen.data import Data, Nouns
from unseen.errors import DataError, UnseenError, holding_warnings
from unseen.inference import Posterior
from unseen.inference.posterior import moving_on, options_of, untold
from unseen.inference.prose import totals, wording
from unseen.report import answers, core, overlap, tables, treatments
from unseen.report.classical import estimators
from unseen.report.classical import hill as hill_table
from unseen.report.figures import Figure, chart, picture

# As many curves as there are colours. The pairs of an overlap grow as the square of the groups.
MOST_GROUPS = 7


@dataclass(frozen=True, kw_only=True)
class Question:
    """What is asked of a fit. `group` splits its data, or `surveys` are groups already apart."""

    posterior: Posterior
    level: float = 0.95
    more: Sequence[int] | None = None
    population: int | None = None
    goal: Mapping[str, Any] | None = None
    group: Groups | None = None
    surveys: Mapping[str, Data] | None = None
    each: bool = False
    ranks: bool = False
    taxonomy: Any = None
    rng: Seed = 0
    progress: Progress | None = None

    @property
    def is_grouped(self) -> bool:
        return self.group is not None or self.surveys is not None

    @property
    def ahead(self) -> int:
        """The further effort to feature: the one that was asked for, or else as much again."""
        if self.more and len(self.more) == 1:
            return int(self.more[0])
        return int(min(self.posterior.data.n_units, units_left(self.posterior, self.population)))

    @property
    def up_to(self) -> int:
        """Where curves end. A population far past the survey would squeeze it out of sight."""
        n = self.posterior.data.n_units
        if self.population is not None and self.population <= 30 * n:
            return self.population
        return max(3 * n, n + self.ahead)


class Fold(NamedTuple):
    """Detail that unfolds."""

    title: str
    parts: Sequence[Part]
    is_printed: bool = True


Part: TypeAlias = Block | Figure | Fold


@dataclass(frozen=True)
class Section:
    """`tiles` are the main figures, each a title, a value and a remark. An empty one says why."""

    parts: Sequence[Part]
    headline: str = ""
    tiles: Sequence[tuple[str, str, str]] = ()
    verdict: str = ""
    method: str = ""
    warnings: Sequence[str] = ()
    is_empty: bool = False

    def all(self, kind: type[Any]) -> list[Any]:
        """Its tables or its figures, folded or not."""
        inner = (part.parts if isinstance(part, Fold) else [part] for part in self.parts)
        return [part for parts in inner for part in parts if isinstance(part, kind)]


def names(question: Question) -> list[str]:
    """The sections that apply, in order."""
    applies = {
        "groups": question.is_grouped,
        "overlap": question.is_grouped,
        "core": core.is_pangenome(question.posterior.data),
        "each": question.each,
        "between": question.each and question.group is not None,
        "ranks": question.ranks,
    }
    return [name for name in SECTIONS if applies.get(name, True)]


def build(name: str, question: Question) -> Section:
    """The section, which keeps its warnings in place of giving them."""
    with holding_warnings(drop=True) as held:
        section = SECTIONS[name].build(question)
    return replace(section, warnings=list(dict.fromkeys([*section.warnings, *held])))


def _answer(asked: Question) -> Section:
    posterior, level, population = asked.posterior, asked.level, asked.population
    data, nouns, more = posterior.spectrum, posterior.spectrum.nouns, asked.ahead
    effort = tables.new_features(posterior, asked.more, level, population)
    new = tables.new_features(posterior, [more], level, population).records[0]
    total = totals.total(posterior, data.n_units + more, level)
    mark = {"n_units": total["units"], "kind": "predicted"}
    mark |= {key: total[key] for key in ("mean", "median", "lower", "upper")}
    curve = records(posterior.curve(asked.up_to, level=level))
    if all(row["n_units"] != mark["n_units"] for row in curve):
        curve = sorted([*curve, mark], key=lambda row: row["n_units"])
    curves, onward = {"": curve}, moving_on(posterior) if more else None
    if onward:
        with holding_warnings(drop=True):
            curves = {
                "Same ground": curve,
                "New ground": records(onward.curve(asked.up_to, level=level)),
            }
    figure = chart(
        "curve",
        f"The {nouns.features} found as {nouns.units} are added. The solid line is the survey, "
        f"averaged over every order; the dashed line is the prediction, in its {percent(level)} "
        "interval.",
        partial(plots.curve, posterior, up_to=asked.up_to, level=level),
        curves,
        nouns=nouns,
        level=level,
        mark=mark if more else None,
    )

    def tile(title: str, row: Record) -> tuple[str, str, str]:
        return title, number(row["median"]), interval(level, row["lower"], row["upper"])[1:-1]

    headline, doubts = wording.richness(posterior, level, population), posterior.data.reading
    blocks = wording.answer(posterior, level, population, onward)
    seen, *told = (block for block in blocks if block != headline)
    if population is not None:
        total = totals.total(posterior, population, level)
    elif more != data.n_units:
        spread = interval(level, total["lower"], total["upper"])
        headline = (
            f"Total {nouns.features}: about {number(total['median'])} {spread} in "
            f"{total['units']:,} {nouns.units}, which is {more:,} more than were surveyed."
        )
    beside = []
    if onward:
        with holding_warnings(drop=True):
            beside = [tile("Or on new ground", totals.total(onward, total["units"], level))]
    return Section(
        [
            figure,
            *told,
            Fold("Further effort", [seen, effort, *wording.growth(posterior, level)]),
            Fold("The values of the curve", [_values("curve", curve, nouns, level)], False),
        ],
        headline=headline,
        tiles=[
            (
                f"Seen in {data.n_units:,} {nouns.units}",
                number(data.n_features),
                f"{number(data.n_singletons)} only once",
            ),
            tile(f"New in {more:,} more", new),
            tile(f"Total in {'all ' * (population is not None)}{total['units']:,}", total),
            *beside,
        ],
        warnings=[*(doubts.warnings if doubts else ()), *untold(posterior)],
    )


def _check(asked: Question) -> Section:
    result = analysis.check(asked.posterior, level=asked.level, rng=asked.rng)
    units = asked.posterior.data.nouns.units
    caption = "How often each frequency occurs, over the frequencies that were fitted."
    figures = [picture("spectrum", caption, partial(plots.spectrum, result))]
    if not result.holdout.empty:
        caption = f"Predictions for {units} that the fit was not shown."
        figures.append(picture("holdout", caption, partial(plots.holdout, result)))
    values = [table for table in tables.checks(result) if table.records]
    summary = heading(result.summary.removeprefix(f"{heading(result.verdict)}: "))
    return Section(
        [summary, *figures, Fold("The values of these tests", values, False)],
        verdict=result.verdict,
    )


def _plan(asked: Question) -> Section:
    common: dict[str, Any] = {"population": asked.population, "level": asked.level}
    if asked.goal:
        result = analysis.plan(asked.posterior, **asked.goal, **common)
        parts: list[Part] = [*answers.plan(result)]
        if result.designs is not None:
            caption = "More sites, or more in each?"
            parts.insert(1, picture("designs", caption, partial(plots.designs, result)))
        return Section(parts)
    plans, remarks = default_plans(asked.posterior, **common)
    return Section([*(plan.summary for plan in plans), *remarks])


def _classical(asked: Question) -> Section:
    data, level = asked.posterior.data, asked.level
    richness = classical.richness(
        asked.posterior.spectrum, level=level, population=asked.population
    )
    hill = classical.hill(
        data,
        n_units=[data.n_units, float("inf")],
        level=level,
        rng=asked.rng,
        tree=options_of(asked.posterior)["tree"],
    )
    diversity = Fold("Diversity and coverage", [hill_table(hill, data.nouns.units, level)])
    return Section([estimators(richness, level), caveat(richness.index), diversity])


def _groups(asked: Question) -> Section:
    level, options = asked.level, options_of(asked.posterior)
    data = asked.surveys or asked.posterior.data
    if asked.surveys and (ground := asked.posterior.ground):  # Each has places of its own.
        options["ground"] = ground.columns or ground.kind
    if asked.surveys and (tree := options["tree"]):  # And features of its own.
        options["tree"] = tree.unmatched
    result = analysis.compare(data, group=asked.group, level=level, rng=asked.rng, **options)
    effort, fits = int(result.equal_effort["n_units"].max()), result.posteriors
    largest = sorted(fits, key=lambda name: -fits[name].data.n_units)[:MOST_GROUPS]
    drawn = {name: fitted for name, fitted in fits.items() if name in largest}
    which = "Each group's curve" if drawn == fits else f"The {MOST_GROUPS} largest groups"
    figure = chart(
        "groups",
        f"{which}. A marker shows where its survey ends.",
        partial(plots.curve, drawn, up_to=effort, level=level),
        {name: records(fitted.curve(effort, level=level)) for name, fitted in drawn.items()},
        nouns=asked.posterior.spectrum.nouns,
        level=level,
    )
    first, *rest = tables.comparison(result)
    return Section([figure, first, Fold("More comparisons", rest)], headline=result.summary)


def _overlap(asked: Question) -> Section:
    data, options = asked.surveys or asked.posterior.data, options_of(asked.posterior)
    if len(split(data, asked.group)) > MOST_GROUPS:
        return Section(
            [f"For the overlap of more than {MOST_GROUPS} groups, run unseen overlap."],
            is_empty=True,
        )
    try:
        result = analysis.overlap(data, group=asked.group, rng=asked.rng, **options)
    except UnseenError as error:  # These groups can be compared, but not matched.
        return Section([f"The overlap was not predicted: {error}."], is_empty=True)
    opening, first, *rest = overlap.answer(result, level=asked.level)
    caption = "The overlap as observed, and as predicted for twice the effort in each group."
    figure = picture("overlap", caption, partial(plots.overlap, result, level=asked.level))
    return Section(
        [opening, figure, first, Fold("More on the overlap", rest)], method=overlap.METHOD
    )


def _core(asked: Question) -> Section:
    posterior, level, nouns = asked.posterior, asked.level, asked.posterior.data.nouns
    up_to = replace(asked, more=None).up_to
    try:
        posterior.core(0)  # Refuses what has no core.
        sentence, *rest = core.answer(posterior, level=level, population=asked.population)
    except DataError as error:
        return Section([f"The core was not predicted: {error}."], is_empty=True)
    curves = {
        "Pangenome": records(posterior.curve(up_to, level=level)),
        "Core": records(core_curve(posterior.data, up_to, level=level)),
    }
    figure = chart(
        "core",
        f"The {nouns.features} in any of the {nouns.units}, and those in all of them.",
        partial(plots.core, posterior, up_to=up_to, level=level),
        curves,
        nouns=nouns,
        level=level,
    )
    values = _values("core-curve", curves["Core"], nouns, level)
    folds = [Fold("Further effort", rest), Fold("The values of the curve", [values], False)]
    return Section([sentence, figure, *folds], method=core.METHOD)


def _each(asked: Question) -> Section:
    data, options = asked.posterior.data, options_of(asked.posterior)
    options.update(rng=asked.rng, ground=None)
    rows = estimates(data, None, asked.level, options, asked.progress)
    opening, *rest = answers.each(data, rows, asked.level)
    return Section([opening, Fold(f"The {len(rows):,} samples", rest)])


def _between(asked: Question) -> Section:
    options = options_of(asked.posterior)
    options.update(rng=asked.rng, ground=None, level=asked.level, progress=asked.progress)
    try:
        result = analysis.compare_each(asked.posterior.data, group=asked.group, **options)
    except DataError as error:
        return Section([f"The groups of samples were not compared: {error}."], is_empty=True)
    finding, *means = treatments.answer(result)
    figure = picture("samples", "Each sample, by group.", partial(plots.samples, result))
    return Section([finding, figure, *means], method=treatments.METHOD)


def _ranks(asked: Question) -> Section:
    rows = rank_rows(asked.posterior, asked.taxonomy, asked.population, asked.level)
    method = "Each rank was fitted on its own, and allowed to gain no more than the one below it."
    return Section(answers.ranks(asked.posterior.data, rows, asked.level), method=method)


def _model(asked: Question) -> Section:
    posterior = asked.posterior
    caption = "The total with endless effort. It lies beyond any data, so it is the least sure."
    details: list[Part] = [
        picture("richness", caption, partial(plots.richness, posterior)),
        picture("alpha", "The growth exponent.", partial(plots.alpha, posterior)),
        tables.classes(posterior),
    ]
    return Section([wording.analysis(posterior), Fold("Endless effort and growth", details)])


def _values(name: str, curve: list[Record], nouns: Nouns, level: float) -> Table:
    columns = [(nouns.units, "n_units"), ("Kind", "kind"), (nouns.features, "median")]
    return Table(name, "The curve", curve, [*columns, interval_column(level)])


class Kind(NamedTuple):
    """`uses` names what it takes from the question, besides the data, the groups and the fit."""

    title: str
    build: Callable[[Question], Section]
    uses: tuple[str, ...]


SECTIONS = {
    "answer": Kind("The answer", _answer, ("level", "population", "more")),
    "check": Kind("The check", _check, ("level",)),
    "plan": Kind("How much more to sample", _plan, ("level", "population", "goal")),
    "classical": Kind("Classical estimators", _classical, ("level", "population")),
    "groups": Kind("Groups", _groups, ("level",)),
    "overlap": Kind("Overlap", _overlap, ("level",)),
    "core": Kind("The core", _core, ("level", "population")),
    "each": Kind("Each sample", _each, ("level",)),
    "between": Kind("Groups of samples", _between, ("level",)),
    "ranks": Kind("Ranks", _ranks, ("level", "population")),
    "model": Kind("The model", _model, ()),
}
