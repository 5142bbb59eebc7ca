"""`unseen plan`"""

from typing import Annotated, Any

from unseen.cli.fitting import FitOptions, model_json, numbers
from unseen.cli.output import Output, say
from unseen.cli.reading import File, ReadOptions, data_json, option, say_reading

FIELDS = ("goal", "target", "more", "median", "lower", "upper", "prob_reachable", "summary")


def plan(
    *,
    file: File = None,
    find: Annotated[str | None, option("X,X", "Find this many new features.")] = None,
    share: Annotated[str | None, option("P,P", "See this share of the total, such as 0.9.")] = None,
    coverage: Annotated[str | None, option("P,P", "Reach this sample coverage.")] = None,
    below: Annotated[str | None, option("X,X", "Go on until a unit yields fewer than X.")] = None,
    budget: Annotated[str | None, option("X,X", "Spend this much, at --cost a unit.")] = None,
    cost: Annotated[float | None, option("X", "The cost of one unit.")] = None,
    probability: Annotated[float, option("P", "How sure to be of meeting a goal.")] = 0.9,
    fitting: FitOptions,
    reading: ReadOptions,
    output: Output,
) -> None:
    """How many more units would reach a goal?

    With no goal: finding 10% more features, and a yield below one new feature a unit.
    """
    import unseen
    from unseen.models.distribution import summary

    asked = {"find": find, "share": share, "coverage": coverage, "below": below, "budget": budget}
    goals: list[dict[str, Any]] = [
        {goal: target, "cost": cost if goal == "budget" else None}
        for goal, text in asked.items()
        for target in numbers(f"--{goal}", text) or ()
    ]
    if cost is not None and budget is None:
        raise unseen.ParameterError("--cost goes with --budget; give both")
    data, level = reading.load(file), fitting.level
    posterior = fitting.fit(data)
    goals = goals or [{"find": max(round(data.n_features / 10), 1)}, {"below": 1}]
    plans = [unseen.plan(posterior, **goal, probability=probability, level=level) for goal in goals]
    if output.as_json:
        rows = [
            {name: getattr(each, name) for name in FIELDS}
            | {"new_features": each.new_features and summary(each.new_features, level)}
            for each in plans
        ]
        settings = {"level": level, "probability": probability}
        output.json(
            {"data": data_json(data), "model": model_json(posterior), **settings, "plans": rows}
        )
        return
    say_reading(data)
    for i, each in enumerate(plans):
        if i:
            say()
        say(each.summary)
