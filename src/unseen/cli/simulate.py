"""`unseen simulate`"""

from pathlib import Path
from typing import Annotated

from unseen.cli.fitting import PriorVariance, VarianceRatio
from unseen.cli.output import Output, to_stderr
from unseen.cli.reading import data_json, option


def simulate(
    *,
    model: Annotated[str, option("NAME", "ibp, gamma-ibp, bb, poisson-bb or negbin-bb.")] = "ibp",
    n_units: Annotated[int, option("N", "The units to draw.")] = 50,
    alpha: Annotated[float | None, option("X", "By default 0, or -1 if N is finite.")] = None,
    theta: Annotated[
        float | None, option("X", "By default 1, or -10 alpha if N is finite.")
    ] = None,
    prior_mean: Annotated[
        float | None, option("X", "The mass (10) or N (100), or its mean.")
    ] = None,
    prior_variance: PriorVariance = None,
    variance_ratio: VarianceRatio = None,
    seed: Annotated[int | None, option("N", "A seed, to repeat a draw.")] = None,
    out: Annotated[Path | None, option("PATH", "Write the CSV here.", "-o", "--output")] = None,
    output: Output,
) -> None:
    """A table drawn from a model, as CSV with units in rows."""
    from unseen._files import write_whole
    from unseen._text import csv_text
    from unseen._validate import one_of
    from unseen.data.spectrum import describe
    from unseen.models import families

    finite = families.is_finite(one_of("--model", model, families.MODELS))
    alpha = -float(finite) + 0 if alpha is None else alpha
    theta = (-10 * alpha if finite else 1) if theta is None else theta
    mean = (100 if finite else 10) if prior_mean is None else prior_mean
    variance = families.prior_variance(model, mean, prior_variance, variance_ratio)
    chosen = families.build(model, alpha=alpha, theta=theta, mean=mean, variance=variance)
    data = chosen.simulate(n_units, rng=seed)
    cells = data.to_sparse().astype("int8").toarray()
    rows = list(zip(data.unit_labels, cells, strict=True))
    table = csv_text(["unit", *data.feature_labels], ([unit, *row.tolist()] for unit, row in rows))
    if out:
        write_whole(out, table)
    if output.as_json:
        units = {unit: [data.feature_labels[i] for i in row.nonzero()[0]] for unit, row in rows}
        described = {"name": model, "parameters": families.parameters_of(chosen)}
        output.json({"data": data_json(data), "model": described, "units": units})
        return
    to_stderr(f"Drew {describe(data.spectrum)}.")
    if not out:
        print(table, end="")
