"""`unseen curve`"""

import math
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from unseen._table import records, records_csv
from unseen.cli import pictures
from unseen.cli.core import CoreOptions
from unseen.cli.each import Each, implying, not_with_each
from unseen.cli.fitting import FitOptions, Orders, numbers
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
from unseen.errors import DataError, ParameterError, holding_warnings, warn

if TYPE_CHECKING:
    import pandas as pd

    from unseen.analysis.grouping import Groups
    from unseen.data import Data

KINDS = ("posterior", "hill", "hill-by-coverage", "profile", "coverage", "chao", "good-toulmin")


def curve(
    *,
    file: File = None,
    kind: Annotated[str, option("NAME", ", ".join(KINDS) + ".")] = "posterior",
    up_to: Annotated[
        int | None, option("N", "The most units; by default 3 times the survey.")
    ] = None,
    points: Annotated[int, option("N", "About how many sizes.")] = 40,
    orders: Orders = None,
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

    A --group, --each, or several models as in --model auto,negbin-bb give several curves.
    """
    from unseen._files import write_whole
    from unseen._validate import one_of
    from unseen.analysis.each import samples_of

    one_of("--kind", kind, KINDS)
    refuse_overwrite(out, groups.inputs(file, fitting.tree))
    pictures.require_table_or_picture(out)
    plain = fitting == FitOptions(level=fitting.level, seed=fitting.seed, tree=fitting.tree)
    if (cores.asked() or not plain) and kind != "posterior":
        raise ParameterError(
            f"--kind {kind} is classical, and takes no model, prior, ground or --core"
        )
    if orders and kind not in ("hill", "hill-by-coverage", "profile"):
        raise ParameterError("--orders goes with --kind hill, hill-by-coverage or profile")
    not_with_each(each, "each sample is then a group", group=groups.group)
    not_with_each(each, "one sample has no ground to move on from", ground=fitting.ground)
    cores.refuse_with(fitting.ground, fitting.tree)
    data, group = groups.load(implying(reading, each=each), file, fitting)
    picture = out if pictures.is_picture(out) else None
    if each:
        group = samples_of(data)[1].unit_labels
    if kind == "posterior":
        frame = _posterior(data, group, cores, fitting, up_to, points, picture)
    else:
        asked = numbers("--orders", orders)
        frame = _classical(data, group, kind, fitting, asked, up_to, points, picture)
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
    from unseen.report.core import steps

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
    for note in steps(share, [1, up_to], data.nouns.units):
        to_stderr(note)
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
    group: "Groups | None",
    kind: str,
    fitting: FitOptions,
    orders: list[float] | None,
    up_to: int | None,
    points: int,
    picture: Path | None,
) -> "pd.DataFrame":
    import pandas as pd

    from unseen.analysis.grouping import split
    from unseen.data.frames import as_tree
    from unseen.data.rarefaction import curve_sizes

    parts, frames = split(data, group) if group else {"": data}, {}
    up_to = 3 * max(part.n_units for part in parts.values()) if up_to is None else up_to
    tree = None if fitting.tree is None else as_tree(Path(fitting.tree), data)
    bands: dict[str, Any] = {"level": fitting.level, "rng": fitting.seed}
    hills: dict[str, Any] = {"tree": tree, "orders": orders or ([0] if group else [0, 1, 2])}
    if kind == "profile":  # Groups are compared in the limit, as their efforts differ.
        hills |= {"orders": orders, "n_units": math.inf if group else None}
    for name, part in parts.items():
        try:
            with holding_warnings(prefix=f"group {name}: " * bool(group)):
                sizes = curve_sizes(part.n_units, up_to, points)
                frames[name] = _one_classical(part, kind, sizes, bands, hills)
        except DataError as error:
            if not group:
                raise
            warn(f"group {name} was left out: {error}")
    if not frames:
        raise DataError("no group is large enough for a curve")
    if picture:
        from unseen.plots import curves

        drawings: dict[str, Any] = {
            "hill": curves.hill,
            "hill-by-coverage": partial(curves.hill, by="coverage"),
            "profile": partial(curves.hill, by="order"),
            "coverage": curves.sample_coverage,
        }
        draw = drawings.get(kind) or partial(curves.point_curve, label=kind.title())
        pictures.save(picture, draw, frames)
    return pd.concat(frames, names=["group"]).reset_index(level=0) if group else frames[""]


def _one_classical(
    data: "Data", kind: str, sizes: Any, bands: dict[str, Any], hills: dict[str, Any]
) -> "pd.DataFrame":
    import pandas as pd

    from unseen import classical
    from unseen.data.lengths import on_tree

    if kind == "profile":
        return classical.profile(data, **hills, **bands)
    if kind == "hill":
        return classical.hill(data, n_units=sizes, **hills, **bands)
    if kind in ("coverage", "hill-by-coverage"):
        frame = classical.sample_coverage(data, n_units=sizes, **bands)
        levels = frame["estimate"].clip(1e-9, 1 - 1e-9).drop_duplicates()
        return (
            frame if kind == "coverage" else classical.hill(data, coverage=levels, **hills, **bands)
        )
    n, seen = data.n_units, on_tree(data, hills["tree"]) if hills["tree"] else data
    behind = classical.rarefaction(seen, sizes[sizes <= n])
    ahead = seen.n_features + classical.new_features(seen, sizes[sizes > n] - n, method=kind)
    kinds = ["observed"] * len(behind) + ["predicted"] * len(ahead)
    frame = pd.DataFrame(
        {"n_units": sizes.astype(int), "kind": kinds, "estimate": [*behind, *ahead]}
    )
    frame.attrs["nouns"] = seen.nouns
    return frame
