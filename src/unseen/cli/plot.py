"""`unseen plot`"""

from pathlib import Path
from typing import Annotated, Any

from unseen.cli import pictures
from unseen.cli.fitting import FitOptions
from unseen.cli.groups import Described
from unseen.cli.output import Output, say
from unseen.cli.reading import File, ReadOptions, data_json, option, refuse_overwrite, say_reading

KINDS = ("richness", "alpha", "spectrum", "accumulation", "holdout", "incidence")


def plot(
    *,
    file: File = None,
    kind: Annotated[str, option("NAME", ", ".join(KINDS) + ".")],
    out: Annotated[Path, option("PATH", "A .png, .svg or .pdf.", "-o", "--output")],
    fitting: FitOptions,
    about: Described,
    reading: ReadOptions,
    output: Output,
) -> None:
    """Draw a posterior, a check, or the table itself.

    For accumulation curves with their extrapolation, use: unseen curve FILE -o curve.png
    """
    import unseen
    from unseen._validate import one_of
    from unseen.data import as_spectrum

    one_of("--kind", kind, KINDS)
    pictures.require_picture(out)
    refuse_overwrite(out, about.inputs(file, fitting.tree))
    data = about.read(reading, file, fitting)[0]
    result: Any = data
    if kind in ("richness", "alpha"):
        result = fitting.fit_each(data)
    elif kind == "holdout":
        result = unseen.check(fitting.fit(data), level=fitting.level, rng=fitting.seed)
    elif kind != "incidence":
        fits = fitting.fit_each(data if fitting.ground or fitting.tree else as_spectrum(data))
        result = {name: unseen.check(fit, level=fitting.level) for name, fit in fits.items()}
    pictures.save(out, getattr(unseen.plots, kind), result)
    if output.as_json:
        output.json({"data": data_json(data)})
        return
    say_reading(data)
    say(f"Wrote {out}.")
