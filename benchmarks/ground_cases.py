"""Hold-outs that lie on new ground: later in a file, further across a map, or in other sites."""

import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

import unseen
from unseen.data import units_of

FOLDS = (2, 3, 5, 10)
FEWEST_UNITS, FEWEST_SITES = 8, 4


class Survey(NamedTuple):
    """`about` has a row for each unit, with `x` and `y`, a `site`, or both."""

    name: str
    table: sparse.csr_array
    about: pd.DataFrame

    def kinds(self):
        """Its presences, and its individuals if it has counted them."""
        yield "", unseen.Incidence(self.table)
        if self.table.max() > 1:
            yield ", counts", unseen.Abundance(self.table)


class Split(NamedTuple):
    survey: str
    kind: str
    fold: int
    part: unseen.Incidence | unseen.Abundance
    ground: object
    more: int
    truth: int


def mapped(folder):
    """Each `NAME.npz` with a `NAME.ground.csv` beside it."""
    for path in sorted(Path(folder).glob("*.ground.csv")):
        name = path.name.removesuffix(".ground.csv")
        table = sparse.csr_array(sparse.load_npz(path.with_name(f"{name}.npz")))
        yield Survey(name, table, pd.read_csv(path, keep_default_na=False))


def public(folder):
    """Acacias (Mishler et al. 2014), birds (Bournaud et al. 1990) and the Portal Project."""

    def survey(name, frame, **about):
        return Survey(name, sparse.csr_array(frame.to_numpy(int)), pd.DataFrame(about))

    cells = pd.read_csv(folder / "trees" / "acacia.csv.gz", index_col=0) > 0
    centres = pd.read_csv(folder / "ground" / "acacia.coordinates.csv", index_col=0)
    yield survey("acacia", cells, **centres.loc[cells.index].to_dict("list"))
    birds = pd.read_csv(folder / "ground" / "jons_birds.csv", index_col=0)
    yield survey("avijons", birds.iloc[:, 2:], **birds[["x", "y"]].to_dict("list"))
    plants = pd.read_csv(folder / "ground" / "portal_plants.csv.gz")
    parts = {year: (plants.query(f"year == {year}"), "quadrat") for year in (1992, 2005, 2017)}
    for name, (part, within) in (parts | {"years": (plants, "year")}).items():
        table = part.pivot_table("abundance", ["plot", within], "species", "sum", fill_value=0)
        yield survey(f"portal_{name}", table, site=table.index.get_level_values("plot"))


def in_order(name, whole):
    for fold in FOLDS:
        for order in (np.arange(whole.n_units), np.arange(whole.n_units)[::-1]):
            yield from _split(name, "order", fold, whole, order[: order.size // fold], None)


def across(survey):
    """From each of eight points of the compass."""
    for counts, whole in survey.kinds() if "x" in survey.about else ():
        places = survey.about[["x", "y"]]
        for angle in np.arange(8) * np.pi / 4:
            order = np.argsort(places.to_numpy() @ [np.cos(angle), np.sin(angle)], kind="stable")
            for fold in FOLDS:
                part = order[: order.size // fold]
                yield from _split(survey.name, f"map{counts}", fold, whole, part, places)


def by_site(survey, repeats, seed):
    for counts, whole in survey.kinds() if "site" in survey.about else ():
        rng, sites = generator(survey, seed), survey.about["site"].unique()
        for fold in FOLDS:
            for _ in range(repeats * (sites.size // fold >= FEWEST_SITES)):
                chosen = survey.about["site"].isin(rng.permutation(sites)[: sites.size // fold])
                part, about = np.flatnonzero(chosen), survey.about[["site"]].astype(str)
                yield from _split(survey.name, f"sites{counts}", fold, whole, part, about)


def generator(survey, seed):
    return np.random.default_rng([seed, zlib.crc32(survey.name.encode())])


def _split(name, kind, fold, whole, units, about):
    if units.size >= FEWEST_UNITS and units_of(whole).take(units).n_features:
        part = whole.take(units)
        ground = "order" if about is None else about.iloc[units].to_dict("list")
        more, truth = whole.n_units - part.n_units, whole.n_features - part.n_features
        yield Split(name, kind, fold, part, ground, more, truth)
