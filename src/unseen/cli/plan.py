"""`unseen plan`"""

from pathlib import Path
from typing import Annotated, Any

from unseen._files import write_whole
from unseen._table import records, records_csv
from unseen.cli import pictures
from unseen.cli.each import EachOptions
from unseen.cli.fitting import FitOptions, Population, numbers
from unseen.cli.groups import Described
from unseen.cli.output import Details, Output, say, tell
from unseen.cli.reading import File, ReadOptions, data_json, option, refuse_overwrite, say_reading
from unseen.errors import ParameterError


def plan(
    *,
    file: File = None,
    find: Annotated[str | None, option("X,X", "Find this many new features.")] = None,
    share: Annotated[str | None, option("P,P", "See this share of the total, such as 0.9.")] = None,
    coverage: Annotated[str | None, option("P,P", "Reach this sample coverage.")] = None,
    below: Annotated[str | None, option("X,X", "Go on until a unit yields fewer than X.")] = None,
    budget: Annotated[str | None, option("X,X", "Spend this much, at --cost a unit.")] = None,
    cost: Annotated[float | None, option("X", "The cost of one unit.")] = None,
    site_cost: Annotated[
        float | None, option("X", "That of a new site: compare designs. Needs --ground SITE.")
    ] = None,
    population: Population = None,
    probability: Annotated[float, option("P", "How sure to be of meeting a goal.")] = 0.9,
    samples: EachOptions,
    fitting: FitOptions,
    about: Described,
    reading: ReadOptions,
    details: Details = False,
    output: Output,
) -> None:
    """How many more units would reach a goal?

    With no goal: finding 10% more features, and a yield below one new feature a unit (for
    counts of individuals, a higher coverage). With --site-cost, -o saves the designs as a picture
    or as CSV.
    """
    import unseen
    from unseen.analysis import each
    from unseen.analysis.planning import default_goals
    from unseen.inference.prose import ground, totals, wording
    from unseen.report import answers, documents, tables

    asked = {"find": find, "share": share, "coverage": coverage, "below": below, "budget": budget}
    goals: list[dict[str, Any]] = [
        {goal: target, **({"cost": cost, "site_cost": site_cost} if goal == "budget" else {})}
        for goal, text in asked.items()
        for target in numbers(f"--{goal}", text) or ()
    ]
    if (cost, site_cost) != (None, None) and budget is None:
        flag = "--site-cost" if cost is None else "--cost"
        raise ParameterError(f"{flag} goes with --budget; give both")
    out = samples.out if site_cost is not None and not samples.each else None
    if out:
        _check_output(out, about.inputs(file, fitting.tree), len(numbers("--budget", budget) or ()))
        samples = EachOptions()
    if samples.each and len(goals) != 1:
        raise ParameterError("with --each give one goal, such as --coverage 0.99")
    data, level = samples.load(reading, file, about, fitting), fitting.level
    settings: dict[str, Any] = {"level": level, "probability": probability}
    common = {**settings, "population": population}
    if samples.each:
        samples.answer(
            data,
            lambda progress: each.plans(data, goals[0] | common, fitting.keywords(), progress),
            answers.each_plan,
            output,
            **settings,
        )
        return
    posterior = fitting.fit(data)
    plans = [
        unseen.plan(posterior, **(goal | common))
        for goal in goals or default_goals(posterior.spectrum)
    ]
    if out and pictures.is_picture(out):
        pictures.save(out, unseen.plots.designs, plans[-1])
    elif out:
        write_whole(out, records_csv(records(plans[-1].designs)))
    if output.as_json:
        if population is not None:
            settings["population"] = totals.total(posterior, population, level)
        rows = [documents.plan(result, level) for result in plans]
        model = documents.model(posterior)
        output.json({"data": data_json(data), "model": model, **settings, "plans": rows})
        return
    say_reading(data)
    remarks = [*ground.meaning(posterior) * (site_cost is None), *wording.clumping(posterior)]
    paragraphs: list[Any] = [*map(answers.plan, plans), *([remark] for remark in remarks)]
    if details:
        paragraphs[-1].append(tables.plans(plans, data.nouns.units, level))
    tell([block for blocks in paragraphs for block in ("", *blocks)][1:])
    if out:
        say(f"Wrote {out}.")


def _check_output(out: Path, inputs: list[str], n_budgets: int) -> None:
    if n_budgets > 1:
        raise ParameterError("--output saves the designs of one budget; give only one")
    pictures.require_table_or_picture(out)
    refuse_overwrite(out, inputs)
