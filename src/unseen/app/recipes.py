"""The commands and the Python lines that give the same result as the page."""

from __future__ import annotations

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from unseen._choices import arguments, flags
from unseen.analysis.planning import default_goals
from unseen.app import work
from unseen.app.choices import Choices, Survey
from unseen.app.uploads import Source
from unseen.data import Data, units_of
from unseen.report.sections import Question


def commands(choices: Choices, asked: Question, shown: Sequence[str]) -> list[str]:
    """One for each of the `shown` sections that a command gives, and one for the report."""
    survey, nouns = choices.survey, asked.posterior.data.nouns
    level = {"level": choices.level} if choices.level != 0.95 else {}
    apart = {"metadata": _path(survey.metadata), "metadata_sheet": survey.metadata_sheet}
    tree = {"tree": _path(survey.tree)}
    same = level | tree | {"distrust_singletons": choices.distrust_singletons}
    is_joined = bool(work.joined(survey, asked.posterior.data, choices.ground))
    fitted = same | {"ground": choices.ground or None} | (apart if is_joined else {})
    sized = {"population": choices.population}
    answer = {"more": choices.more} | sized | fitted
    grouping = {"group": survey.group, **apart} if survey.group else {}
    grouped = dict(survey.options) | grouping
    if asked.surveys and (menu := work.menu_of(survey)):
        del grouped[menu.option]

    def line(command: str, options: Mapping[str, Any], reading: Mapping[str, Any]) -> str:
        words = ["unseen", command]
        if isinstance(survey.source, str):
            words += ["--example", survey.source]
        else:
            words.append(_path(survey.source))
        named = {"nouns": (nouns.features, nouns.units)} if any(survey.nouns) else {}
        return shlex.join([*words, *flags({**reading, **named, **options})])

    plain = survey.keywords
    each = {
        "answer": line("estimate", answer, plain),
        "check": line("check", fitted, plain),
        "plan": line("plan", dict(choices.goal) | sized | fitted, plain),
        "classical": line("classical", sized | level | tree, plain),
        "groups": line("compare", fitted, grouped),
        "overlap": line("overlap", level, grouped),
        "core": line("estimate", {"core": True} | sized | fitted, plain),
        "each": line("estimate", {"each": True} | same, plain),
        "between": line("compare", {"each": True} | same, grouped),
    }
    whole = answer | {"each": choices.each, "output": "report.html"}
    report = line("report", whole, dict(survey.options) | grouping)
    curve = line("curve", {"up_to": asked.up_to} | fitted | {"output": "curve.svg"}, plain)
    details = {name: " --details" * (name != "plan") for name in each}  # The page shows them.
    return [*(each[name] + details[name] for name in shown if name in each), curve, report]


def python(choices: Choices, asked: Question, shown: Sequence[str]) -> list[str]:
    survey, data, n = choices.survey, asked.posterior.data, asked.posterior.data.n_units
    level = {"level": choices.level} if choices.level != 0.95 else {}
    fitted = {
        "distrust_singletons": choices.distrust_singletons or None,
        "tree": _path(survey.tree) or None,
    }
    sized, interval = {"population": choices.population}, f"interval({choices.level})"
    total = choices.population or n + asked.ahead
    seen, where, places = "posterior.spectrum" if survey.tree else "data", [], []
    if ground := choices.ground:
        where, places = ["ground=ground"], [f"ground = {_ground(survey, data, ground)!r}"]
    lines = [
        "import unseen",
        "",
        f"data = {_reading(survey, asked)}",
        *places,
        f"posterior = {_call('fit', 'data', *where, **fitted)}",
        f"new = posterior.new_features({asked.ahead})",
        f"total = posterior.richness(population={total})",
        f"print(new.median(), new.{interval})",
        f"print(total.median(), total.{interval})",
        f"print({_call('check', 'posterior', **level, rng=0)}.summary)",
        *(
            f"print({_call('plan', 'posterior', **goal, **sized, **level)}.summary)"
            for goal in ([asked.goal] if asked.goal else default_goals(asked.posterior.spectrum))
        ),
        f"print({_call('classical.richness', seen, **sized, **level)})",
    ]
    grouped, by = ["data"], []
    if asked.surveys and (menu := work.menu_of(survey)):
        grouped = ["groups"]
        lines.append("groups = {")
        for name in menu.choices:
            options = tuple((dict(survey.options) | {menu.option: name}).items())
            lines.append(f"    {name!r}: {_reading(replace(survey, options=options), asked)},")
        lines.append("}")
    elif isinstance(asked.group, Mapping):
        by = ["group=group"]
        lines.append(f"group = {dict(asked.group)!r}")
    elif asked.group:
        by = [f"group={asked.group!r}"]
    each = {
        "groups": f"{_call('compare', *grouped, *by, *where, **level, **fitted, rng=0)}.summary",
        "overlap": f"{_call('overlap', *grouped, *by)}.table({', '.join(arguments(level))})",
        "core": f"posterior.core({(choices.population or 2 * n) - n}).{interval}",
        "each": _call("estimate_each", "data", **level, **fitted),
        "between": f"{_call('compare_each', 'data', *by, **level, **fitted, rng=0)}.summary",
    }
    lines += [f"print({each[name]})" for name in shown if name in each]
    whole = {"more": asked.more, **sized, "each": choices.each or None, **level}
    return [*lines, _call("write_report", "posterior", repr("report.html"), *by, **whole)]


def _ground(survey: Survey, data: Data, ground: tuple[str, ...]) -> object:
    """By name, or with its values if they come from another table."""
    if (units := units_of(data)) and work.joined(survey, data, ground):
        return {name: list(units.metadata[name]) for name in ground}
    return ground if len(ground) > 1 else ground[0]


def _reading(survey: Survey, asked: Question) -> str:
    nouns = asked.posterior.data.nouns
    named = f".with_nouns(unseen.Nouns({nouns.features!r}, {nouns.units!r}))" * any(survey.nouns)
    if isinstance(survey.source, str):
        return _call("example", repr(survey.source)) + named
    return _call("read", repr(_path(survey.source)), **survey.keywords) + named


def _call(function: str, *given: str, **keywords: Any) -> str:
    return f"unseen.{function}({', '.join([*given, *arguments(keywords)])})"


def _path(source: Source | None) -> str:
    """An upload's name must not be taken for an option, standard input or a home folder."""
    if source is None:
        return ""
    is_upload = isinstance(source.content, bytes)
    return "./" * source.name.startswith(("-", "~") if is_upload else "-") + source.name
