"""From choices to data, fits and sections, remembering the last of each."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from unseen.analysis.grouping import Groups, join
from unseen.app.choices import Choices, Survey
from unseen.app.uploads import Source
from unseen.data import Data, Nouns, example, units_of
from unseen.data.ground import ORDER, described, named_in
from unseen.data.tree import Tree
from unseen.errors import ParameterError, UnseenError, holding_warnings
from unseen.inference import Posterior, fit
from unseen.readers.api import load
from unseen.readers.metadata import read_metadata, sheets_of
from unseen.readers.sources.job import Several
from unseen.readers.trees import read_tree
from unseen.report import sections
from unseen.report.sections import Question, Section

# Told the share that is done of the step in hand.
progress: ContextVar[Callable[[float], None]] = ContextVar("progress", default=lambda share: None)


@dataclass(frozen=True)
class Menu:
    """The surveys in one file, of which the reading option `option` picks one."""

    option: str
    choices: Sequence[str]


def data_of(survey: Survey) -> Data:
    if isinstance(survey.source, str):
        return _named(example(survey.source), survey)
    return _named(_read(survey.source, survey.keywords), survey)


def menu_of(survey: Survey) -> Menu | None:
    """What the file offered before one of its sheets or columns was chosen."""
    if isinstance(survey.source, str):
        return None
    options = survey.keywords
    for picked in (None, *(name for name in ("count_column", "label", "sheet") if name in options)):
        found = _attempt(
            survey.source, tuple(pair for pair in options.items() if pair[0] != picked)
        )
        if isinstance(found, Several):
            return Menu(found.option, found.names)
    return None


@lru_cache(maxsize=4)
def columns_of(metadata: Source, sheet: str | None) -> Mapping[str, Sequence[str]]:
    return read_metadata(metadata.open(), sheet)


@lru_cache(maxsize=4)
def sheets_in(source: Source) -> Sequence[str]:
    return sheets_of(source.open())


def groups_of(survey: Survey, data: Data) -> Groups | None:
    if survey.group and survey.described_in:
        return join(columns_of(survey.described_in, survey.metadata_sheet), survey.group, data)
    return survey.group


def tree_of(survey: Survey) -> Tree | None:
    return _tree(survey.tree) if survey.tree else None


@lru_cache(maxsize=2)
def _tree(source: Source) -> Tree:
    return read_tree(source.open())


def ground_columns(survey: Survey, data: Data) -> list[str] | None:
    """The columns that may say where the units lie; None if the units are unknown."""
    if (units := units_of(data)) is None:
        return None
    apart = columns_of(survey.described_in, survey.metadata_sheet) if survey.described_in else ()
    return [name for name in dict.fromkeys([*units.metadata, *apart]) if name != ORDER]


def joined(survey: Survey, data: Data, ground: Sequence[str]) -> dict[str, dict[str, str]]:
    """Those of the ground's columns that are in another table, by the units' labels."""
    if not survey.described_in or not named_in(ground):
        return {}
    table = columns_of(survey.described_in, survey.metadata_sheet)
    return {name: join(table, name, data) for name in ground if name in table}


def question_of(choices: Choices) -> Question:
    survey = choices.survey
    posterior = _fit(survey, choices.distrust_singletons, choices.ground)
    return Question(
        posterior=posterior,
        level=choices.level,
        more=None if choices.more is None else [choices.more],
        population=choices.population,
        goal=dict(choices.goal),
        group=groups_of(survey, posterior.data),
        surveys=_apart(survey) if survey.apart and not survey.group else None,
        each=choices.each,
        progress=lambda done, total: progress.get()(done / total),
    )


def section_of(name: str, choices: Choices) -> Section:
    """A section is made again only if something that it uses has changed."""
    used = {field: getattr(choices, field) for field in sections.SECTIONS[name].uses}
    fitted = {field: getattr(choices, field) for field in ("distrust_singletons", "ground")}
    return _section(name, Choices(survey=choices.survey, **fitted, **used))


def everything(choices: Choices) -> tuple[Question, dict[str, Section]]:
    asked, built = question_of(choices), {}
    for done, name in enumerate(names := sections.names(asked)):
        progress.get()(done / len(names))
        built[name] = section_of(name, choices)
    return asked, built


@lru_cache(maxsize=40)
def _section(name: str, choices: Choices) -> Section:
    return sections.build(name, question_of(choices))


@lru_cache(maxsize=4)
def _fit(survey: Survey, distrust_singletons: bool, ground: tuple[str, ...]) -> Posterior:
    data = data_of(survey)
    data = described(data, apart) if (apart := joined(survey, data, ground)) else data
    options: dict[str, Any] = {"ground": ground or None, "tree": tree_of(survey)}
    return fit(data, distrust_singletons=distrust_singletons, **options, rng=0)


@lru_cache(maxsize=2)
def _apart(survey: Survey) -> dict[str, Data]:
    if isinstance(survey.source, str) or not (menu := menu_of(survey)):
        raise ParameterError("this file holds one survey, so choose a column of groups")
    return {
        name: _named(_read(survey.source, survey.keywords | {menu.option: name}), survey)
        for name in menu.choices
    }


def _named(data: Data, survey: Survey) -> Data:
    features, units = survey.nouns
    if not features and not units:
        return data
    return data.with_nouns(Nouns(features or data.nouns.features, units or data.nouns.units))


def _read(source: Source, options: Mapping[str, Any]) -> Data:
    if isinstance(found := _attempt(source, tuple(options.items())), UnseenError):
        raise found.with_traceback(None)
    return found


@lru_cache(maxsize=4)
def _attempt(source: Source, options: tuple[tuple[str, Any], ...]) -> Data | UnseenError:
    """A refusal is remembered too, as a large file is slow to refuse."""

    def tell(done: int, total: int | None) -> None:
        if size := total or source.size:
            progress.get()(done / size)

    try:
        with holding_warnings(drop=True):  # They are in the data's `reading`.
            return load(source.open(), **dict(options), progress=tell)
    except UnseenError as error:
        return error
