"""A methods paragraph, ready to paste into a paper."""

from __future__ import annotations

from unseen._text import p_text, percent
from unseen.data import traits_of
from unseen.data.lengths import NOUN, Lengths
from unseen.errors import holding_warnings
from unseen.inference import Posterior
from unseen.inference.derived.order import order_of
from unseen.inference.posterior import moving_on
from unseen.inference.prose import ground, wording

_REFERENCES = {
    "Chao (1984)": "Chao A (1984). Nonparametric estimation of the number of classes in a "
    "population. Scandinavian Journal of Statistics 11, 265-270.",
    "Chao (1987)": "Chao A (1987). Estimating the population size for capture-recapture data with "
    "unequal catchability. Biometrics 43, 783-791.",
    "Chao and Lin (2012)": "Chao A, Lin C-W (2012). Nonparametric lower bounds for species "
    "richness and shared species richness under sampling without replacement. Biometrics 68, "
    "912-921.",
    "Chao et al. (2014)": "Chao A, Gotelli NJ, Hsieh TC, Sander EL, Ma KH, Colwell RK, Ellison AM "
    "(2014). Rarefaction and extrapolation with Hill numbers. Ecological Monographs 84, 45-67.",
    "Hsieh and Chao (2017)": "Hsieh TC, Chao A (2017). Rarefaction and extrapolation: making fair "
    "comparison of abundance-sensitive phylogenetic diversity among multiple assemblages. "
    "Systematic Biology 66, 100-111.",
    "Ghilotti et al. (2024)": "Ghilotti L, Camerlenghi F, Rigon T (2024). Bayesian analysis of "
    "product feature allocation models. arXiv:2408.15806.",
}


def paragraph(
    posterior: Posterior,
    *,
    level: float,
    seed: object,
    grouped: bool,
    population: int | None = None,
) -> str:
    data, nouns, order = posterior.data, posterior.data.nouns, order_of(posterior.data)
    measure = traits_of(data).measure
    sentences = [
        f"We analysed the {measure} of {data.n_features:,} {nouns.features} in {data.n_units:,} "
        f"{nouns.units} with unseen {posterior.version}, which implements the Gibbs-type feature "
        "allocation models of Ghilotti et al. (2024).",
        wording.method(posterior),
        *_of_tree(posterior),
        *ground.method(posterior),
        *wording.set_aside(posterior),
        *wording.clumping(posterior),
        f"We report posterior medians and central {percent(level)} intervals.",
        f"We estimate the {NOUN if _of_tree(posterior) else 'number of ' + nouns.features} as "
        f"{wording.total(posterior, level, population)}.",
        *wording.reach(posterior, population or 2 * data.n_units),
        *wording.bound(posterior, level, population),
        f"That bound follows {_bound_source(posterior, population)}, and Hill numbers follow Chao "
        "et al. (2014).",
        "Groups were fitted independently." * grouped,
        f"Resampling used the random seed {seed}." * isinstance(seed, int),
    ]
    if order and order.is_trend:
        sentences.append(f"The order of sampling showed a trend ({p_text(order.p_value)}).")
    if (onward := moving_on(posterior)) and population != data.n_units:
        with holding_warnings(drop=True):
            figure = wording.total(onward, level, population)
        sentences.append(f"Allowing for that turnover, new ground would give {figure}.")
    return " ".join(filter(None, sentences))


def references(posterior: Posterior, population: int | None) -> list[str]:
    cited = (_bound_source(posterior, population), "Chao et al. (2014)", "Ghilotti et al. (2024)")
    return [_REFERENCES[name] for name in cited]


def _of_tree(posterior: Posterior) -> list[str]:
    told = wording.on_the_tree(posterior)
    return ["Each branch of the tree was a feature, weighted by its length."] * bool(told) + told


def _bound_source(posterior: Posterior, population: int | None) -> str:
    if isinstance(posterior.spectrum, Lengths):
        return "Hsieh and Chao (2017)"
    if population is not None:
        return "Chao and Lin (2012)"
    return traits_of(posterior.data).chao_source
