"""A methods paragraph, ready to paste into a paper."""

from __future__ import annotations

import unseen
from unseen._text import number, percent
from unseen.inference import Posterior, wording

REFERENCES = (
    "Chao A (1987). Estimating the population size for capture-recapture data with unequal "
    "catchability. Biometrics 43, 783-791.",
    "Chao A, Gotelli NJ, Hsieh TC, Sander EL, Ma KH, Colwell RK, Ellison AM (2014). Rarefaction "
    "and extrapolation with Hill numbers. Ecological Monographs 84, 45-67.",
    "Ghilotti L, Camerlenghi F, Rigon T (2024). Bayesian analysis of product feature allocation "
    "models. arXiv:2408.15806.",
)


def paragraph(posterior: Posterior, *, level: float, seed: object, grouped: bool) -> str:
    data, nouns = posterior.data, posterior.data.nouns
    sentences = [
        f"We analysed the incidence of {data.n_features:,} {nouns.features} in {data.n_units:,} "
        f"{nouns.units} with unseen {unseen.__version__}, which implements the Gibbs-type feature "
        "allocation models of Ghilotti et al. (2024).",
        _analysis(posterior),
        f"We report posterior medians and central {percent(level)} intervals.",
        "Groups were fitted independently." * grouped,
        "Chao2 (Chao 1987) and Hill numbers (Chao et al. 2014) are given for comparison.",
        f"Resampling used the random seed {seed}." * isinstance(seed, int),
    ]
    return " ".join(filter(None, sentences))


def _analysis(posterior: Posterior) -> str:
    nouns = posterior.data.nouns
    if posterior.model == "calibrated":
        return (
            "We used the software's default analysis, its own extension of those models: a "
            "generalised (tempered) posterior that spans finite and infinite richness, averaged "
            f"over fits to the rare {nouns.features} (those in up to {posterior.window:,} "
            f"{nouns.units}), with a dispersion of {number(posterior.dispersion)} to allow for "
            f"{nouns.features} that occur in clumps."
        )
    return f"We fitted {wording.fitted_model(posterior)}."
