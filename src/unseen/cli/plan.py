"""`unseen plan`"""

from typing import Annotated, Any

from unseen.cli.each import EachOptions
from unseen.cli.fitting import FitOptions, Population, numbers
from unseen.cli.output import Output, tell
from unseen.cli.reading import File, ReadOptions, data_json, option, say_reading


def plan(
    *,
    file: File = None,
    find: Annotated[str | None, option("X,X", "Find this many new features.")] = None,
    share: Annotated[str | None, option("P,P", "See this share of the total, such as 0.9.")] = None,
    coverage: Annotated[str | None, option("P,P", "Reach this sample coverage.")] = None,
    below: Annotated[str | None, option("X,X", "Go on until a unit yields fewer than X.")] = None,
    budget: Annotated[str | None, option("X,X", "Spend this much, at --cost a unit.")] = None,
    cost: Annotated[float | None, option("X", "The cost of one unit.")] = None,
    population: Population = None,
    probability: Annotated[float, option("P", "How sure to be of meeting a goal.")] = 0.9,
    samples: EachOptions,
    fitting: FitOptions,
    reading: ReadOptions,
    output: Output,
) -> None:
    """How many more units would reach a goal?

    With no goal: finding 10% more features, and a yield below one new feature a unit (for
    counts of individuals, a higher coverage).
    """
    import unseen
    from unseen.analysis import each
    from unseen.analysis.planning import default_goals
    from unseen.inference.prose import totals, wording
    from unseen.report import answers, documents

    asked = {"find": find, "share": share, "coverage": coverage, "below": below, "budget": budget}
    goals: list[dict[str, Any]] = [
        {goal: target, "cost": cost if goal == "budget" else None}
        for goal, text in asked.items()
        for target in numbers(f"--{goal}", text) or ()
    ]
    if cost is not None and budget is None:
        raise unseen.ParameterError("--cost goes with --budget; give both")
    if samples.each and len(goals) != 1:
        raise unseen.ParameterError("with --each give one goal, such as --coverage 0.99")
    data, level = samples.load(reading, file), fitting.level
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
    plans = [unseen.plan(posterior, **(goal | common)) for goal in goals or default_goals(data)]
    if output.as_json:
        if population is not None:
            settings["population"] = totals.total(posterior, population, level)
        rows = [documents.plan(result, level) for result in plans]
        model = documents.model(posterior)
        output.json({"data": data_json(data), "model": model, **settings, "plans": rows})
        return
    say_reading(data)
    paragraphs = [*(result.summary for result in plans), *wording.clumping(posterior)]
    tell([block for text in paragraphs for block in ("", text)][1:])
