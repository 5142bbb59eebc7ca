"""`unseen overlap`"""

from pathlib import Path
from typing import Annotated, Any

from unseen.cli import pictures
from unseen.cli.assemblages import by_group, load_assemblages
from unseen.cli.fitting import Level, Method, Model, Seed
from unseen.cli.groups import GroupOptions
from unseen.cli.output import Details, Output, offer, progress_bar, say, tell
from unseen.cli.reading import Files, ReadOptions, option, refuse_overwrite
from unseen.errors import ParameterError


def overlap(
    *,
    files: Files = None,
    groups: GroupOptions,
    more: Annotated[
        str | None,
        option("M|A=M,B=M", "Further units in every group, or in each; by default as many again."),
    ] = None,
    out: Annotated[
        Path | None, option("PATH", "The table as .csv, or a .png, .svg or .pdf.", "-o", "--output")
    ] = None,
    features: Annotated[
        Path | None,
        option("PATH", "Save as CSV each feature seen in one group only, with its probability."),
    ] = None,
    model: Model = "auto",
    method: Method = None,
    level: Level = 0.95,
    seed: Seed = 0,
    reading: ReadOptions,
    details: Details = False,
    output: Output,
) -> None:
    """What do groups share, and what is unique to each?

    Give one file and --group, one file for each group, or a file with a column or sheet for each.
    With --abundance and no --group, each sample of a table is a group.
    """
    import unseen
    from unseen._files import write_whole
    from unseen._table import records_csv
    from unseen._text import csv_text
    from unseen.analysis.overlapping import features_of, rows_of
    from unseen.report import overlap as told

    further = by_group("--more", more)
    _check_outputs(out, features, groups.inputs(files))
    given = load_assemblages(files, groups, reading, keep_matrix=True)
    result = unseen.overlap(given.data, group=given.group, model=model, method=method, rng=seed)
    asked: dict[str, Any] = {"more": further, "level": level}
    with progress_bar("Pairs") as progress:
        rows = rows_of(result, **asked, progress=progress)
    if out and pictures.is_picture(out):
        pictures.save(out, unseen.plots.overlap, result, **asked)
    elif out:
        write_whole(out, records_csv(rows))
    if features:
        with progress_bar("Features") as progress:
            frame = features_of(result, further, progress)
        write_whole(features, csv_text(list(frame), frame.itertuples(index=False)))
    if output.as_json:
        output.json(given.json() | told.document(result, **asked))
        return
    blocks = [
        *told.answer(result, **asked, details=details),
        *offer(details, "the classical indices and more"),
    ]
    given.say_reading()
    tell(blocks)
    for path in filter(None, (out, features)):
        say(f"Wrote {path}.")


def _check_outputs(out: Path | None, features: Path | None, inputs: list[str]) -> None:
    pictures.require_table_or_picture(out)
    if features and features.suffix.lower() not in ("", ".csv"):
        raise ParameterError(f"the features are saved as CSV, so end {features} in .csv")
    if out and features and out.resolve() == features.resolve():
        raise ParameterError("--output and --features are different tables; give each its own path")
    for path in (out, features):
        refuse_overwrite(path, inputs)
