"""A row of panels that is saved when the block ends."""

import contextlib
import warnings
from pathlib import Path

import matplotlib.pyplot as plt

FOLDER = Path("build/paper")
warnings.formatwarning = lambda message, *where: f"Warning: {message}\n"


@contextlib.contextmanager
def panels(name, count):
    figure, axes = plt.subplots(1, count, figsize=(5.2 * count, 3.9), layout="constrained")
    yield axes
    FOLDER.mkdir(parents=True, exist_ok=True)
    figure.savefig(FOLDER / f"{name}.png", dpi=120)
    plt.close(figure)
    print(f"Wrote {FOLDER / name}.png")
