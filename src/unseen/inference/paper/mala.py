"""The preconditioned Metropolis-adjusted Langevin algorithm, with all chains in one array."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from unseen._types import Array
from unseen.inference.paper.hyperposterior import Hyperposterior

Progress: TypeAlias = Callable[[int, int | None], None]

_WARMUP = (50, 50, 100, 200, 100)  # The preconditioner is renewed between these stretches.
_BEST_ACCEPTANCE = 0.574  # Roberts and Rosenthal 1998
_LONGEST_DRIFT = 2.0


def sample(
    target: Hyperposterior,
    start: Array,
    *,
    chains: int,
    draws: int,
    rng: np.random.Generator,
    progress: Progress | None,
) -> tuple[Array, float]:
    """Draws of shape (chains, draws, 2), and the share of proposals accepted."""
    low, high = target.box()
    root = _curvature_root(target, start)
    here = np.clip(start + 2 * rng.standard_normal((chains, 2)) @ root.T, low, high)
    density, gradient = target.log_density(*here.T), target.gradient(*here.T)
    step, done = 1.0, 0
    for stretch, length in enumerate((*_WARMUP, draws)):
        path, accepted = np.empty((chains, length, 2)), 0
        for i in range(length):
            # A random step length frees a chain from corners where one length would stick.
            size = step * rng.uniform(0.5, 1.5, (chains, 1))
            noise = rng.standard_normal((chains, 2))
            move = _drift(gradient @ root, size) + noise
            wanted = here + size * move @ root.T
            there = np.clip(wanted, low, high)
            new_density, new_gradient = target.log_density(*there.T), target.gradient(*there.T)
            back = move + _drift(new_gradient @ root, size)
            log_ratio = new_density - density + (noise**2 - back**2).sum(axis=1) / 2
            accept = (-rng.exponential(size=chains) < log_ratio) & (there == wanted).all(axis=1)
            here[accept], density[accept] = there[accept], new_density[accept]
            gradient[accept] = new_gradient[accept]
            path[:, i], accepted, done = here, accepted + accept.sum(), done + 1
            if stretch < len(_WARMUP):
                step *= np.exp((accept.mean() - _BEST_ACCEPTANCE) / np.sqrt(i + 1))
            if progress and (done % 50 == 0 or i == length - 1):
                progress(done, sum(_WARMUP) + draws)
        if stretch < len(_WARMUP) - 1:
            spread = np.cov(path[:, length // 3 :].reshape(-1, 2).T)
            root = np.linalg.cholesky(spread + 1e-3 * root @ root.T)
    return path, accepted / (chains * draws)


def _drift(slope: Array, size: Array) -> Array:
    """The Langevin drift, capped so that a steep wall cannot throw a chain far away."""
    return np.clip(size / 2 * slope, -_LONGEST_DRIFT, _LONGEST_DRIFT)


def _curvature_root(target: Hyperposterior, point: Array) -> Array:
    """A first preconditioner: the root of the inverse curvature, never wider than 1."""
    ahead, behind = (target.gradient(*(point + h * np.eye(2)).T) for h in (1e-4, -1e-4))
    curvature, axes = np.linalg.eigh((behind - ahead) / 2e-4)
    return np.asarray(axes / np.sqrt(np.maximum(curvature, 1)))
