"""What a page has chosen. Each request carries all of it, so that tabs share nothing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from werkzeug.datastructures import MultiDict

from unseen._validate import one_of, share, whole
from unseen.app.uploads import Source, Uploads
from unseen.data.examples import EXAMPLES
from unseen.data.ground import ORDER, named_in
from unseen.errors import ParameterError

# The options of `unseen.read` that the app offers, and what their controls are called.
CONTROLS = {
    "sheet": "Sheet",
    "units": "Units are in",
    "unit_column": "Unit column",
    "feature_column": "Feature column",
    "count_column": "Count column",
    "data_columns": "Data columns",
    "drop": "Set aside",
    "abundance": "Counts of individuals",
    "format": "Format",
    "n_units": "Units surveyed",
    "rank": "Rank",
    "label": "Clustering level",
    "by": "Count by",
    "encoding": "Encoding",
    "pass_only": "Passed variants only",
    "keep_matrix": "Keep the whole table",
}
LISTS = ("unit_column", "feature_column", "drop")
SWITCHES = ("abundance", "pass_only", "keep_matrix")
GOALS = ("find", "share", "coverage", "below", "budget")


@dataclass(frozen=True, kw_only=True)
class Survey:
    """The data and how to read them.

    Attributes:
        source: The file, or the name of an example.
        options: The keywords of `unseen.read`, as pairs.
        nouns: The user's words for the features and the units; either may be empty.
        group: The column of groups, in `metadata` if there is such a file.
        metadata_sheet: The sheet with that column, in `metadata` or else in the source.
        tree: A file with a tree, which may be the source itself.
        apart: Whether the file's sheets or columns are the groups.
    """

    source: Source | str
    options: tuple[tuple[str, Any], ...] = ()
    nouns: tuple[str, str] = ("", "")
    group: str | None = None
    metadata: Source | None = None
    metadata_sheet: str | None = None
    tree: Source | None = None
    apart: bool = False

    @property
    def described_in(self) -> Source | None:
        """The file with the groups, unless they are in the survey's own table."""
        own = self.source if self.metadata_sheet and not isinstance(self.source, str) else None
        return self.metadata or own

    @property
    def keywords(self) -> dict[str, Any]:
        """As the commands read it with --group: that column is not data."""
        keywords = dict(self.options)
        if self.group and not self.described_in:
            keywords["drop"] = tuple(dict.fromkeys([*keywords.get("drop", ()), self.group]))
        return keywords


@dataclass(frozen=True, kw_only=True)
class Choices:
    survey: Survey
    each: bool = False
    distrust_singletons: bool = False
    ground: tuple[str, ...] = ()
    level: float = 0.95
    more: int | None = None
    population: int | None = None
    goal: tuple[tuple[str, float], ...] = ()


def survey_of(query: MultiDict[str, str], uploads: Uploads) -> Survey:
    nouns = (query.get("feature_noun", "").strip(), query.get("unit_noun", "").strip())
    if example := query.get("example"):
        return Survey(source=one_of("the example", example, EXAMPLES), nouns=nouns)
    options = {name: _option(name, query) for name in CONTROLS}
    metadata = query.get("metadata")
    return Survey(
        source=uploads.get(query.get("data", "")),
        options=tuple((name, value) for name, value in options.items() if value),
        nouns=nouns,
        group=query.get("group") or None,
        metadata=uploads.get(metadata) if metadata else None,
        metadata_sheet=query.get("metadata_sheet") or None,
        tree=uploads.get(query["tree"]) if query.get("tree") else None,
        apart=bool(query.get("apart")),
    )


def choices_of(query: MultiDict[str, str], uploads: Uploads) -> Choices:
    level, survey = _number(query, "level"), survey_of(query, uploads)
    return Choices(
        survey=survey,
        each=bool(query.get("each")) and "abundance" in survey.keywords,
        distrust_singletons=bool(query.get("distrust_singletons")),
        ground=_ground(query),
        level=0.95 if level is None else share("level", level),
        more=_count(query, "more", "the further effort"),
        population=_count(query, "population", "the population"),
        goal=_goal(query),
    )


def _option(name: str, query: MultiDict[str, str]) -> Any:
    if name in LISTS:
        return tuple(dict.fromkeys(filter(None, map(str.strip, query.getlist(name)))))
    if name == "n_units":
        return _count(query, name, "the number of units", least=1)
    return bool(query.get(name)) if name in SWITCHES else query.get(name, "").strip()


def _ground(query: MultiDict[str, str]) -> tuple[str, ...]:
    first, second = query.get("ground", ""), query.get("ground_with", "")
    return tuple(filter(None, (first, second * (first not in ("", ORDER)))))


def _goal(query: MultiDict[str, str]) -> tuple[tuple[str, float], ...]:
    goal, target, cost = query.get("goal"), _number(query, "target"), _number(query, "cost")
    if not goal or target is None:
        return ()
    if one_of("the goal", goal, GOALS) in ("share", "coverage"):
        target = float(f"{target / 100:.12g}")  # The page asks for a percentage.
    if goal != "budget":
        return ((goal, target),)
    site_cost = _number(query, "site_cost") if named_in(_ground(query)) else None
    sited = () if site_cost is None else (("site_cost", site_cost),)
    return () if cost is None else ((goal, target), ("cost", cost), *sited)


def _number(query: MultiDict[str, str], name: str) -> float | None:
    if not (text := query.get(name, "").strip()):
        return None
    try:
        value = float(text)
    except ValueError:
        raise ParameterError(f"{name} must be a number; got {text!r}") from None
    return int(value) if value.is_integer() else value


def _count(query: MultiDict[str, str], name: str, title: str, least: int = 0) -> int | None:
    value = _number(query, name)
    return None if value is None else whole(title, value, least=least)
