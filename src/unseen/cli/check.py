"""`unseen check`"""

import dataclasses
from typing import Annotated

from unseen.cli.fitting import FitOptions, classes_json, model_json
from unseen.cli.output import Output, say, show
from unseen.cli.reading import File, ReadOptions, data_json, option, say_reading

SHOWN_ROWS = 10


def check(
    *,
    file: File = None,
    repeats: Annotated[int, option("N", "Random splits at each fold.")] = 10,
    fitting: FitOptions,
    reading: ReadOptions,
    output: Output,
) -> None:
    """Does the model fit, and does it predict held-out units?"""
    import unseen
    from unseen.inference import wording
    from unseen.report import tables

    data = reading.load(file)
    posterior = fitting.fit(data)
    result = unseen.check(posterior, repeats=repeats, level=fitting.level, rng=fitting.seed)
    spectrum, curve, holdout = tables.checks(result)
    if output.as_json:
        output.json(
            {
                "data": data_json(data),
                "model": model_json(posterior),
                **classes_json(posterior),
                "level": result.level,
                "verdict": result.verdict,
                "summary": result.summary,
                "p_value": result.p_value,
                "spectrum": spectrum.records,
                "curve": curve.records,
                "holdout": holdout.records,
            }
        )
        return
    say_reading(data)
    say(wording.analysis(posterior))
    show(tables.classes(posterior))
    show(
        dataclasses.replace(
            spectrum, title="The rarest frequencies", records=spectrum.records[:SHOWN_ROWS]
        )
    )
    show(
        dataclasses.replace(
            curve, records=curve.records[:: -1 - len(curve.records) // SHOWN_ROWS][::-1]
        )
    )
    if holdout.records:
        show(holdout)
    say()
    say(result.summary)
