"""`unseen inspect`"""

from pathlib import Path
from typing import Annotated

from unseen.cli.output import Output, say, table
from unseen.cli.reading import Files, ReadOptions, data_json, option, refuse_overwrite, say_reading
from unseen.errors import UnseenError

SHOWN_FREQUENCIES = 10


def inspect(
    *,
    files: Files = None,
    out: Annotated[Path | None, option("PATH", "Save the spectrum.", "-o", "--output")] = None,
    workers: Annotated[int | None, option("N", "Processes for many files (all cores).")] = None,
    scheduler: Annotated[str | None, option("ADDRESS", "Read on this Dask cluster.")] = None,
    reading: ReadOptions,
    output: Output,
) -> None:
    """How was this file read?"""
    from unseen._text import heading
    from unseen.data import as_spectrum, traits_of
    from unseen.data.spectrum import describe

    refuse_overwrite(out, files)
    try:
        spectrum = as_spectrum(reading.load(files, workers=workers, scheduler=scheduler))
    except UnseenError as error:
        if output.as_json:
            offered = [choice.json() for choice in getattr(error, "choices", ())]
            output.json({"error": error.args[0], "choices": offered})
        raise
    if out:
        spectrum.save(out)
    if output.as_json:
        offered = [choice.json() for choice in spectrum.reading.choices] if spectrum.reading else []
        output.json({"data": data_json(spectrum), "counts": spectrum.counts, "choices": offered})
        return
    say_reading(spectrum)
    say(f"{describe(spectrum)}.")
    rows = [[f"{r:,}", f"{count:,}"] for r, count in spectrum.counts.items()]
    if len(rows) > SHOWN_FREQUENCIES + 1:
        rest = sum(list(spectrum.counts.values())[SHOWN_FREQUENCIES:])
        rows[SHOWN_FREQUENCIES:] = [[f"{rows[SHOWN_FREQUENCIES][0]} or more", f"{rest:,}"]]
    units = spectrum.nouns.units
    table(
        [
            heading(traits_of(spectrum).frequency.format(units=units)),
            heading(spectrum.nouns.features),
        ],
        rows,
    )
    if out:
        say(f"Saved the spectrum to {out}.")
