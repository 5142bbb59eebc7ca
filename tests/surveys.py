"""Surveys and tools that several test modules share."""

import json

import numpy as np
from typer.testing import CliRunner

import unseen
from unseen.cli.app import app

BCI = unseen.example("bci")
PLANTS = unseen.example("lille-vildmose")


def spectrum(n_units, counts):
    return unseen.Spectrum(n_units=n_units, counts=counts)


THIN = {
    "frequencies 1, 1, 2, 5": spectrum(5, {1: 2, 2: 1, 5: 1}),
    "no doubletons": spectrum(20, {1: 6, 3: 2, 9: 4}),
    "no singletons": spectrum(20, {2: 6, 3: 2, 9: 4}),
    "only singletons": spectrum(20, {1: 30}),
    "two units": spectrum(2, {1: 5, 2: 7}),
    "two species": spectrum(10, {7: 1, 10: 1}),
    "one feature": spectrum(8, {3: 1}),
    "one singleton": spectrum(8, {1: 1}),
    "everywhere": spectrum(100, {100: 12}),
    "1e9 features": spectrum(50, {1: 10**9, 2: 4 * 10**8, 3: 10**8, 50: 10**9}),
    "1e9 units": spectrum(10**9, {1: 10**9, 2: 3 * 10**8, 3: 10**8, 10**9: 5}),
}


def community(probabilities, n_units, seed):
    """Independent presences, drawn without the package's own simulation."""
    rng = np.random.default_rng(seed)
    return unseen.Incidence(rng.random((n_units, len(probabilities))) < probabilities)


def zipf(n_units, seed):
    return community(0.9 / np.arange(1, 3001), n_units, seed)


def counted(depths, seed):
    """A row of individuals for each depth, drawn from one community."""
    shares = 1 / np.arange(1, 401)
    return np.random.default_rng(seed).multinomial(depths, shares / shares.sum())


def run(*args, input=None):
    return CliRunner().invoke(app, [str(arg) for arg in args], input=input, catch_exceptions=False)


def run_json(*args):
    def refuse(constant):
        raise AssertionError(f"{constant} is not strict JSON")

    result = run(*args, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout, parse_constant=refuse)


def write_table(path, data, **columns):
    frame = data.to_frame().add_prefix("sp").rename(index=lambda label: f"plot{label}")
    frame.copy().assign(**columns).to_csv(path, index_label="Plot")
    return path


def gradient(n_units, seed, *, reach=3, per_unit=8):
    """Each feature lives within `reach` plots of its own place along a transect."""
    rng = np.random.default_rng(seed)
    homes = rng.uniform(-reach, n_units + reach, per_unit * n_units)
    is_near = np.abs(np.arange(n_units)[:, None] - homes) <= reach
    return unseen.Incidence(is_near & (rng.random(is_near.shape) < 0.6))


def sited(sizes, seed):
    """Counts in plots, and their sites. Each site has its own part of a regional pool."""
    rng = np.random.default_rng(seed)
    pools = rng.random((len(sizes), 1500)) < 0.9 / np.arange(1, 1501) ** 0.8
    site = np.repeat(np.arange(len(sizes)), sizes)
    return rng.poisson((pools * rng.gamma(1, 1.5, pools.shape))[site]), site


def random_tree(labels, seed):
    """Newick, and the tips below each branch with its length, for sums by brute force."""
    rng = np.random.default_rng(seed)
    clades, branches = [(str(label), {str(label)}) for label in labels], []
    while len(clades) > 1:
        size = min(len(clades), rng.choice([2, 2, 2, 3]))
        joined = [clades.pop(rng.integers(len(clades))) for _ in range(size)]
        lengths = rng.exponential(1, size).round(6) * (rng.random(size) > 0.05)
        branches += [(tips, x) for (_, tips), x in zip(joined, lengths.tolist(), strict=True)]
        text = ",".join(f"{text}:{x}" for (text, _), x in zip(joined, lengths, strict=True))
        clades.append((f"({text})", set().union(*(tips for _, tips in joined))))
    return f"{clades[0][0]};", branches


def faith(labels, branches):
    return sum(length for tips, length in branches if not tips.isdisjoint(labels))
