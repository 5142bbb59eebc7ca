"""The core: the features that stay in every unit, or in nearly every one, as units are added.

A feature leaves the strict core when a new unit lacks it, so the core loses the new features of
the absences, which the default fit predicts. Outliers, such as fragmented assemblies, are capped in
that fit and predicted apart, even where none has been seen. docs/methods.md gives the reasoning.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy.special import betainc, expit, log_expit, polygamma, psi, softmax

from unseen._text import number
from unseen._types import Array
from unseen._validate import real, whole
from unseen.data import Data, Spectrum, as_spectrum
from unseen.data.spectrum import arrays, require_enough
from unseen.errors import DataError, ParameterError, warn
from unseen.inference.calibrated.default import calibrate
from unseen.inference.calibrated.priors import OF_PRESENCES
from unseen.models import factors
from unseen.models.distribution import Distribution
from unseen.models.draws import DRAWS, Draws, rising_counts, scattered
from unseen.models.state import State

_OUTLIERS = (0.4, 14.0)  # The beta prior on the part of all units that are outliers.
_GAP = 0.12  # Before any is seen, the mean hazard with which one lacks a feature.
_GAP_SPREAD = 0.9  # Of its logarithm, between outliers.
_MOST_GAPS = 8
_SOFT_MISFIT = 0.7  # The spread of the log of a soft core's losses, at endless effort.
_LINEAGES = 3  # The strict core loses its due times a `Beta(n / _LINEAGES, 1)` share.
_POINTS = 8
_NODES = np.linspace(-8, 8, 33)
_NAMED = 5


def allowed_absences(share: float, n_units: int) -> int:
    """The most units that a feature of the core may miss. In decimals, 95% of 20 is 19 exactly."""
    if not 0 < real("share", share) <= 1:
        raise ParameterError(f"share must be above 0 and at most 1, as in 0.95; got {share}")
    return math.floor((1 - Fraction(str(float(share)))) * n_units)


def absences_of(data: Data) -> Absences:
    spectrum = as_spectrum(data)
    if spectrum.kind == "abundance":
        raise DataError(
            f"the core is the {spectrum.nouns.features} in every sample, and these are pooled "
            "counts. Read the table as presences"
        )
    require_enough(spectrum)
    return Absences(spectrum)


@dataclass(frozen=True, eq=False)
class Absences:
    """The absences of a survey, and what they foretell."""

    data: Spectrum

    @cached_property
    def outliers(self) -> list[tuple[str, int]]:
        """The label and the sole absences of each unit that has far too many, the worst first."""
        lacking, labels = self.data.sole_absences_per_unit, self.data.unit_labels
        if lacking is None:
            return []
        found = np.flatnonzero(lacking > self._most_usual(lacking))
        named = [(labels[i] if labels else f"number {i + 1}", int(lacking[i])) for i in found]
        return sorted(named, key=lambda unit: -unit[1])

    def core(self, more: int, share: float = 1.0) -> Distribution:
        """The features in at least `share` of the units, after `more` further ones."""
        more, n, (r, f) = whole("more", more), self.data.n_units, arrays(self.data)
        allowed = allowed_absences(share, n + more)
        self._warn_of_doubts(more)
        # Absences only accrue, so the core is those within the allowance now, less those lost.
        within = int(f[n - r <= allowed].sum())
        at_risk = within - int(f[n - r + more <= allowed].sum())
        if not at_risk:
            return Draws(np.array([within]))
        # A stream for each purpose gives every effort the same draws, and so a smooth curve.
        for_pace, for_gaps, rng = (np.random.default_rng(seed) for seed in range(3))
        law = self._state.new_features(more)
        pace = rising_counts(law, rng)[for_pace.permutation(DRAWS)] / max(law.mean(), 1e-300)
        if not allowed:
            # The units seen may already hold the distant lineages, so that the rest take little.
            pace *= for_pace.random(DRAWS) ** (_LINEAGES / n)
        else:
            # It takes several absences to leave a soft core, so one unit's luck counts for less.
            misfit = _SOFT_MISFIT * more / (n + more) * for_pace.standard_normal(DRAWS)
            pace = np.sqrt((pace * law.mean() + 1) / (law.mean() + 1)) * np.exp(misfit)
        # Each gap in an outlier uses up one absence of the allowance.
        gaps = np.arange(min(allowed, _MOST_GAPS) + 1)
        chances = self._gap_chances(more, gaps, for_gaps)
        limits = (allowed - gaps).tolist()
        left = chances @ np.array([f[n - r <= most].sum() for most in limits])
        usual, of_gaps = np.array([self._lost(most, more, law.mean()) for most in limits]).T
        # An outlier's gaps recur if it stands for a lineage, and not if it is only fragmented.
        lost = chances @ usual + chances @ of_gaps * for_pace.beta(0.5, 0.5, DRAWS)
        left = left * np.exp(-pace * lost / np.maximum(left, 1e-9))
        gone = np.clip(within - left, 0, at_risk)
        counted = scattered(gone, at_risk, rng) if allowed else np.round(gone).astype(np.int64)
        return Draws(within - counted)

    @property
    def _strict(self) -> int:
        return self.data.counts.get(self.data.n_units, 0)

    def _most_usual(self, lacking: Array) -> int:
        """The most sole absences that a unit may have and not be an outlier."""
        return int(max(5 * np.median(lacking) + 10, 0.015 * self._strict))

    @cached_property
    def _state(self) -> State:
        """The default fit to the absences of the features that are in half the units or more."""
        n, lacking = self.data.n_units, self.data.sole_absences_per_unit
        counts = {n - r: count for r, count in self.data.counts.items() if n > r >= n / 2}
        if lacking is not None and 1 in counts:
            lacking = np.minimum(lacking, self._most_usual(lacking))
            counts[1] = int(lacking.sum())
        # A fit needs a feature, and one that is never there changes nothing.
        absences = Spectrum(n_units=n, counts=counts or {n: 1}, singletons_per_unit=lacking)
        return calibrate(absences, OF_PRESENCES, in_blocks=True)[0]  # By lineage.

    def _gap_chances(self, more: int, gaps: Array, rng: np.random.Generator) -> Array:
        """For each draw, that outliers among the further units miss a feature 0, 1, 2... times."""
        seen = [math.log1p(count / (self._strict + 1)) for _, count in self.outliers]
        part = rng.beta(_OUTLIERS[0] + len(seen), _OUTLIERS[1] + self.data.n_units, DRAWS)
        luck, count = rng.standard_normal((DRAWS, 1)), rng.binomial(more, part)[:, None]
        log_mean = np.log([_GAP, *seen]).mean()
        # The mean of their lognormal hazards is taken as lognormal too.
        variance = np.log1p(math.expm1(_GAP_SPREAD**2) / np.maximum(count, 1))
        hazard = np.exp(log_mean - variance / 2 + np.sqrt(variance) * luck)
        below = betainc(np.maximum(count - gaps, 1), gaps + 1, np.exp(-hazard))
        return np.asarray(np.diff(np.where(gaps < count, below, 1), prepend=0))

    def _lost(self, allowed: int, more: int, new: float) -> tuple[float, float]:
        """The features expected to exceed an allowance, if `new` are missed for the first time.

        Those that an outlier alone lacks are counted second.
        """
        n, (r, f), state = self.data.n_units, arrays(self.data), self._state.resampled(_POINTS)
        near = (r < n) & (n - r <= allowed) & (n - r + more > allowed)
        absences = n - r[near]
        each = exceeds(allowed - absences, more, *state.beta(absences)).mean(axis=0)
        assert state.data is not None
        gaps = np.where(absences == 1, f[near] - state.data.n_singletons, 0)
        return new * _repeated(state, allowed, more) + each @ (f[near] - gaps), each @ gaps

    def _warn_of_doubts(self, more: int) -> None:
        nouns, lacking = self.data.nouns, self.data.sole_absences_per_unit
        if lacking is None and more:
            warn(
                f"it is not known which {nouns.units} lack the {nouns.features} that all others "
                "hold, so the core's intervals may be too narrow. Give the full table"
            )
        elif lacking is not None and self.outliers:
            named = ", ".join(f"{label} ({count:,})" for label, count in self.outliers[:_NAMED])
            rest = len(self.outliers) - _NAMED
            warn(
                f"some {nouns.units} lack many {nouns.features} that all the others hold: {named}"
                f"{f' and {rest:,} more' * (rest > 0)}, where {number(np.median(lacking))} is "
                "usual. They may be fragmented, incomplete or distant, and they shrink the strict "
                "core. Check them, or use a soft core"
            )


def _repeated(state: State, most: int, more: int) -> float:
    """That a feature which is first missed in the `more` units is missed in over `most` of them."""
    if not most or most >= more:
        return float(not most)
    scale = min(1, 2000 / most)  # By then only the proportion of absences matters.
    m, r = round(more * scale), np.arange(1.0, round(most * scale) + 1)[:, None]
    alpha, s, n = state.alpha, state.s, state.n
    under = np.exp(factors.log_d(alpha, s + n, m, r)).sum(axis=0)
    few, every = (np.exp(factors.log_g(alpha, s + n, size)) for size in (m, more))
    return float(np.clip((few - under) / every, 0, 1).mean())


def exceeds(most: Array, trials: int, a: Array, b: Array) -> Array:
    """That a beta-binomial count exceeds `most < trials`, at a cost that no size changes.

    It does if its chance exceeds an independent `Beta(most + 1, trials - most)`. The cdf of the
    wider of the two laws is summed over the narrower.
    """
    own, bar = np.broadcast_arrays(a, b), np.broadcast_arrays(trials - most, most + 1.0, a)[:2]
    own_is_wider = polygamma(1, own).sum(axis=0) > polygamma(1, bar).sum(axis=0)
    p, q = np.where(own_is_wider, bar, own)[..., None]
    x = psi(p) - psi(q) + np.sqrt(polygamma(1, p) + polygamma(1, q)) * _NODES
    weights = softmax(p * log_expit(x) + q * log_expit(-x), axis=-1)
    wider = np.where(own_is_wider, own[::-1], bar[::-1])[..., None]
    return np.asarray((weights * betainc(*wider, expit(x))).sum(axis=-1))
