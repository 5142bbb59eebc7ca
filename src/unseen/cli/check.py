"""`unseen check`"""

from typing import Annotated, Any

from unseen.cli.each import EachOptions
from unseen.cli.fitting import FitOptions
from unseen.cli.groups import Described
from unseen.cli.output import Details, Output, offer, tell
from unseen.cli.reading import File, ReadOptions, data_json, option, say_reading


def check(
    *,
    file: File = None,
    repeats: Annotated[int, option("N", "Random splits at each fold.")] = 10,
    samples: EachOptions,
    fitting: FitOptions,
    about: Described,
    reading: ReadOptions,
    details: Details = False,
    output: Output,
) -> None:
    """Does the model fit, and does it predict held-out units?"""
    import unseen
    from unseen.analysis import each
    from unseen.report import answers, documents

    data, options = samples.load(reading, file, about, fitting), fitting.keywords()
    asked: dict[str, Any] = {"repeats": repeats, "level": fitting.level, "rng": fitting.seed}
    if samples.each:
        samples.answer(
            data,
            lambda progress: each.checks(data, asked, options, progress),
            lambda rows: answers.each_check(data, rows),
            output,
            level=fitting.level,
        )
        return
    result = unseen.check(fitting.fit(data), **asked)
    if output.as_json:
        output.json({"data": data_json(data), **documents.check(result)})
        return
    say_reading(data)
    tell([*answers.check(result, details=details), *offer(details, "the values of each test")])
