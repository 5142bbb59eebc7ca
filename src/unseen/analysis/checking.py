"""Does the model fit, and does it predict units held out of this very survey?"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from unseen._text import interval, number, p_text, percent
from unseen._validate import Seed, generator, share, whole
from unseen.analysis import holdout
from unseen.analysis.replicas import Replicas
from unseen.analysis.result import Result, as_posterior
from unseen.data import Data, units_of
from unseen.inference import Posterior
from unseen.inference.calibrated.windows import MISFIT
from unseen.inference.derived.ground import FEWEST_SITES
from unseen.inference.derived.order import Order, order_of
from unseen.inference.prose import wording

if TYPE_CHECKING:
    import pandas as pd

# Splits of one survey overlap, so their coverage is noisy and needs this much slack.
_SLACK = 0.15
_VERDICTS = {
    "good": "Good: the estimates hold for more {units} {where}.",
    "doubtful": "Doubtful: treat predictions far past the survey with care.",
    "poor": "Poor: the intervals are too narrow for these data; do not rely on them.",
    "untested": "Untested: predictions could not be tried on these data.",
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Check(Result):
    """The outcome of `unseen.check`.

    Attributes:
        posterior: The fit that was checked. Its `deviance`, `aic` and `bic` compare the classes.
        verdict: `"poor"` if hold-out intervals covered at least 15 points less often than they
            should; else `"doubtful"` if the spectrum misfits, or the units' order shows a trend
            and the ordered hold-out misses; else `"good"`, or `"untested"` where no units could
            be held out.
        summary: The verdict in sentences.
        p_value: Of the spectrum's fit, or None if there are too few features to test.
        spectrum: `frequency`, `observed`, `expected`, `lower`, `upper`.
        curve: `n_units`, `observed`, `expected`, `lower`, `upper`.
        holdout: For each split, `fold`, `n_units` fitted, `more` held out, the new features
            `observed` there, the prediction's `median`, `lower` and `upper`, and `covered`.
        order_p_value: Of the test for a trend in the units' order, or None if that is unknown.
        ordered_holdout: The same columns, for the first half of the units predicting the second.
        level: The probability of every interval here.

    Examples:
        >>> unseen.check(unseen.example("bci")).spectrum["observed"].head(3).tolist()
        [21, 19, 10]
    """

    posterior: Posterior
    verdict: str
    summary: str
    p_value: float | None
    spectrum: pd.DataFrame
    curve: pd.DataFrame
    holdout: pd.DataFrame
    order_p_value: float | None
    ordered_holdout: pd.DataFrame
    level: float


def check(
    posterior: Posterior | Data, *, repeats: int = 10, level: float = 0.95, rng: Seed = None
) -> Check:
    """Compare a fit with its data, and test its predictions on units held out of them.

    Args:
        posterior: A fit; or data, for the default fit. Holding out units needs their table;
            counts of individuals that have none are thinned at random.
        repeats: Random splits at each fold: fitting a half, and a fifth, to predict the rest.
            New ground is tested by a half and a third of the sites, or from each side.
        level: The probability of the intervals.
        rng: A seed or a NumPy generator.

    Examples:
        >>> plots = unseen.models.IBP(mass=20, alpha=0.2, theta=2).simulate(40, rng=1)
        >>> unseen.check(unseen.fit(plots), repeats=3, rng=1).verdict
        'good'
    """
    import pandas as pd

    level, repeats = share("level", level), whole("repeats", repeats, least=1, most=10_000)
    posterior = as_posterior(posterior)
    replicas, band = Replicas(posterior), ["observed", "expected", "lower", "upper"]
    data, order = posterior.data, order_of(posterior.data)
    asked = None if posterior.ground else order  # New ground is tested by its own splits.
    # The held-out units hold errors too, so they cannot show how many real features were new.
    testable = posterior.singletons != "distrusted"
    rows, failed = holdout.trials(posterior, repeats * testable, level, generator(rng))
    ordered = holdout.in_order(posterior, asked.n_units, level) if asked and testable else []
    p_value, covered = replicas.p_value(), sum(row[-1] for row in rows)
    misfits = p_value is not None and p_value < MISFIT
    moves_on = order is not None and order.is_trend and not all(row[-1] for row in ordered)
    spared = 1 if posterior.ground else 0  # A line has only four splits, and one miss says little.
    if covered < len(rows) - spared and covered / len(rows) < level - _SLACK - 1e-9:
        verdict = "poor"
    else:
        verdict = "doubtful" if misfits or moves_on else "good" if rows else "untested"
    sentences = [
        _VERDICTS[verdict].format(
            units=data.nouns.units, where="on new ground" if posterior.ground else "like these"
        ),
        _fit_sentence(posterior, p_value),
        _holdout_sentence(posterior, covered, len(rows), failed, level),
        *_order_sentences(posterior, asked, ordered, level),
    ]
    return Check(
        posterior=posterior,
        verdict=verdict,
        summary=" ".join(sentences),
        p_value=p_value,
        spectrum=pd.DataFrame(replicas.spectrum(level), columns=["frequency", *band]),
        curve=pd.DataFrame(replicas.curve(level), columns=["n_units", *band]),
        holdout=pd.DataFrame(rows, columns=holdout.COLUMNS),
        order_p_value=order.p_value if order else None,
        ordered_holdout=pd.DataFrame(ordered, columns=holdout.COLUMNS),
        level=level,
    )


def _fit_sentence(posterior: Posterior, p_value: float | None) -> str:
    features = wording.listed(posterior)
    if p_value is None:
        return f"There are too few {features}, or frequencies, to test the model's fit."
    subject = (
        f"the rare {features}" if posterior.window < posterior.data.n_units else f"the {features}"
    )
    verb = "does not fit" if p_value < MISFIT else "fits"
    return f"The model {verb} the frequencies of {subject} ({p_text(p_value)})."


def _holdout_sentence(
    posterior: Posterior, covered: int, tried: int, failed: int, level: float
) -> str:
    data, ground = posterior.data, posterior.ground
    is_thinned = holdout.thins(data) and not ground
    units = data.nouns.units if is_thinned else _unit_noun(data)
    unfitted = f" {failed} splits could not be fitted." * (failed > 0)
    are_sites = ground is not None and ground.kind == "site"
    part = f"a random part of the {'sites' if are_sites else units}"
    if tried:
        part = "one side of the ground" if ground and not are_sites else part
        return (
            f"Fitted to {part}, its {percent(level)} intervals held the "
            f"truth about the rest in {covered} of {tried} tests.{unfitted}"
            + " Such splits cannot reveal clumping."
            * is_thinned
        )
    if posterior.singletons == "distrusted":
        return f"Held-out {units} cannot test a fit that takes some of their singletons for errors."
    if not is_thinned and units_of(data) is None:
        return f"Holding out {units} needs the full table, not a spectrum (see --keep-matrix)."
    units, least = ("sites", 2 * FEWEST_SITES) if are_sites else (units, 2 * holdout.FEWEST_UNITS)
    return unfitted.strip() or f"Holding out {units} needs at least {least} of them."


def _order_sentences(
    posterior: Posterior, order: Order | None, rows: list[list[Any]], level: float
) -> list[str]:
    if order is None:
        return []
    data, features = posterior.data, posterior.spectrum.nouns.features
    shows = "a trend" if order.is_trend else "no clear trend"
    sentences = [f"The order of the {_unit_noun(data)} shows {shows} ({p_text(order.p_value)})."]
    for *_, observed, median, lower, upper, covered in rows:
        sentences.append(
            f"In that order, the first half predicts {number(median)} new {features} "
            f"in the second {interval(level, lower, upper)}, {'and' if covered else 'but'} there "
            f"were {number(observed)}."
        )
        if observed > upper:
            sentences.append("Expect more than predicted if the survey moves on to new ground.")
    return sentences


def _unit_noun(data: Data) -> str:
    return (units_of(data) or data).nouns.units
