"""`unseen curve`"""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from unseen._table import records, records_csv
from unseen.cli import pictures
from unseen.cli.core import CoreOptions
from unseen.cli.each import Each, implying, not_with_each
from unseen.cli.fitting import FitOptions
from unseen.cli.groups import GroupOptions
from unseen.cli.output import Output, to_stderr
from unseen.cli.reading import (
    File,
    ReadOptions,
    data_json,
    names,
    option,
    reading_text,
    refuse_overwrite,
)
from unseen.errors import ParameterError, holding_warnings

if TYPE_CHECKING:
    import pandas as pd

    from unseen.analysis.grouping import Groups
    from unseen.data import Data

KINDS = ("posterior", "hill", "hill-by-coverage", "coverage", "chao", "good-toulmin")


def curve(
    *,
    file: File = None,
    kind: Annotated[str, option("NAME", ", ".join(KINDS) + ".")] = "posterior",
    up_to: Annotated[
        int | None, option("N", "The most units; by default 3 times the survey.")
    ] = None,
    points: Annotated[int, option("N", "About how many sizes.")] = 40,
    out: Annotated[
        Path | None, option("PATH", "A .csv, .png, .svg or .pdf.", "-o", "--output")
    ] = None,
    cores: CoreOptions,
    groups: GroupOptions,
    each: Each = False,
    fitting: FitOptions,
    reading: ReadOptions,
    output: Output,
) -> None:
    """Rarefaction and extrapolation, as CSV or as a picture.

    Several models, as in --model auto,negbin-bb, a --group or --each give several posterior curves.
    """
    from unseen._files import write_whole
    from unseen._validate import one_of
    from unseen.analysis.each import samples_of

    one_of("--kind", kind, KINDS)
    refuse_overwrite(out, groups.inputs(file, fitting.tree))
    pictures.require_table_or_picture(out)
    plain = fitting == FitOptions(level=fitting.level, seed=fitting.seed, tree=fitting.tree)
    if (cores.asked() or groups.group or each or not plain) and kind != "posterior":
        raise ParameterError(
            f"--kind {kind} is classical, and takes no model, prior, group, ground, --core "
            "or --each"
        )
    not_with_each(each, "each sample is then a group", group=groups.group)
    not_with_each(each, "one sample has no ground to move on from", ground=fitting.ground)
    cores.refuse_with(fitting.ground, fitting.tree)
    data, group = groups.load(implying(reading, each=each), file, fitting)
    picture = out if pictures.is_picture(out) else None
    if kind == "posterior":
        if each:
            group = samples_of(data)[1].unit_labels
        frame = _posterior(data, group, cores, fitting, up_to, points, picture)
    else:
        frame = _classical(data, kind, fitting, up_to, points, picture)
    if out and not picture:
        write_whole(out, records_csv(records(frame)))
    if output.as_json:
        output.json({"data": data_json(data), "level": fitting.level, "curve": records(frame)})
        return
    to_stderr(reading_text(data))
    if not out:
        print(records_csv(records(frame)), end="")


def _posterior(
    data: "Data",
    group: "Groups | None",
    cores: CoreOptions,
    fitting: FitOptions,
    up_to: int | None,
    points: int,
    picture: Path | None,
) -> "pd.DataFrame":
    import pandas as pd

    from unseen.analysis.comparing import fit_each, grouped
    from unseen.analysis.core import with_cores
    from unseen.inference.posterior import moving_on

    is_alone = not group and len(names(fitting.model)) < 2 and not cores.asked()
    if group:
        fits = fit_each(*grouped(data, group, fitting.keywords()))[0]
    else:
        fits = {"": fitting.fit_to_show(data)} if is_alone else fitting.fit_each(data)
    up_to = 3 * max(fit.data.n_units for fit in fits.values()) if up_to is None else up_to
    frames = {
        name: fit.curve(up_to, points=points, level=fitting.level) for name, fit in fits.items()
    }
    if is_alone and (onward := moving_on(fits[""])):
        with holding_warnings(prefix="on new ground, "):
            new = onward.curve(up_to, points=points, level=fitting.level)
        frames[""] = frames[""].join(new[["median", "lower", "upper"]].add_prefix("new_ground_"))
    share = cores.core_share or 1.0
    for name, fit in fits.items() if cores.asked() else ():
        with holding_warnings(prefix=f"group {name}: " * bool(group)):
            frames[name] = with_cores(frames[name], fit.data, share, fitting.level)
    if picture:
        from unseen import plots

        draw = partial(plots.core, share=share) if cores.asked() else plots.curve
        with holding_warnings(drop=True):  # The tables have given them.
            pictures.save(picture, draw, fits, up_to=up_to, level=fitting.level)
    if "" in frames:
        return frames[""]
    return pd.concat(frames, names=["group" if group else "model"]).reset_index(level=0)


def _classical(
    data: "Data",
    kind: str,
    fitting: FitOptions,
    up_to: int | None,
    points: int,
    picture: Path | None,
) -> "pd.DataFrame":
    import pandas as pd

    from unseen import classical
    from unseen.data.frames import as_tree
    from unseen.data.lengths import on_tree
    from unseen.data.rarefaction import curve_sizes

    n, sizes = data.n_units, curve_sizes(data.n_units, up_to, points)
    bands: dict[str, Any] = {"level": fitting.level, "rng": fitting.seed}
    tree = None if fitting.tree is None else as_tree(Path(fitting.tree), data)
    seen = on_tree(data, tree) if tree else data
    if kind in ("chao", "good-toulmin"):
        behind = classical.rarefaction(seen, sizes[sizes <= n])
        ahead = seen.n_features + classical.new_features(seen, sizes[sizes > n] - n, method=kind)
        kinds = ["observed"] * len(behind) + ["predicted"] * len(ahead)
        frame = pd.DataFrame(
            {"n_units": sizes.astype(int), "kind": kinds, "estimate": [*behind, *ahead]}
        )
    elif kind == "hill":
        frame = classical.hill(data, n_units=sizes, tree=tree, **bands)
    else:
        frame = classical.sample_coverage(data, n_units=sizes, **bands)
    if kind == "hill-by-coverage":
        levels = frame["estimate"].clip(1e-9, 1 - 1e-9).drop_duplicates()
        frame = classical.hill(data, coverage=levels, tree=tree, **bands)
    if picture:
        from unseen.plots import curves

        drawings: dict[str, tuple[Any, dict[str, Any]]] = {
            "hill": (curves.hill, {}),
            "hill-by-coverage": (curves.hill, {"by": "coverage"}),
            "coverage": (curves.sample_coverage, {}),
        }
        draw, options = drawings.get(
            kind, (curves.point_curve, {"nouns": seen.nouns, "label": kind.title()})
        )
        pictures.save(picture, draw, frame, **options)
    return frame
