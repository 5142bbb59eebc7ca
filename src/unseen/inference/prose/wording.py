"""A posterior in plain words: the one source for the terminal, Python and the report."""

from __future__ import annotations

import math

from unseen._table import Block, Record, Table, interval_column
from unseen._text import chance, interval, number, percent
from unseen._validate import MAX_COUNT
from unseen.classical.estimators import lower_bound
from unseen.data import as_spectrum, traits_of, units_of
from unseen.data.lengths import Lengths
from unseen.data.spectrum import describe
from unseen.data.tree import rooting
from unseen.errors import DataError, holding_warnings
from unseen.inference.calibrated.individuals import fits_presences
from unseen.inference.calibrated.singletons import is_saturated
from unseen.inference.common.fitted import Fitted
from unseen.inference.common.reach import reach_of
from unseen.inference.prose import ground, totals

MODEL_TITLES = {
    "ibp": "Indian buffet process",
    "gamma-ibp": "gamma mixture of Indian buffet processes",
    "bb": "beta Bernoulli model",
    "poisson-bb": "Poisson mixture of beta Bernoulli models",
    "negbin-bb": "negative binomial mixture of beta Bernoulli models",
    "mixture": "Gibbs-type model with a prior of the user's own",
}
METHOD_TITLES = {
    "empirical-bayes": "empirical Bayes",
    "bayes": "full Bayes (quadrature)",
    "mcmc": "full Bayes (MALA)",
    "fixed": "conditioning on fixed parameters",
}
TOO_NARROW = (
    "On real surveys the intervals of the paper's models are often too narrow; the default fit "
    "allows for that."
)


def answer(
    posterior: Fitted,
    level: float,
    population: int | None = None,
    beside: Fitted | None = None,
    *,
    details: bool = True,
) -> list[Block]:
    """The total at a stated effort, the classical bound beside it, and the limit below them.

    `beside` is the fit for new ground, where the order of the units calls for it.
    """
    n = posterior.data.n_units
    blocks: list[Block] = [
        f"Seen: {describe(as_spectrum(posterior.data))}.",
        *on_the_tree(posterior),
        *set_aside(posterior),
        richness(posterior, level, population),
        *ground.meaning(posterior),
    ]
    if beside and population != n:
        blocks.append(turnover(beside, level, population))
    if details and population is None:
        blocks.append(ladder(posterior, level))
    # The total for endless effort is what the paper's models are asked for.
    is_full = details or posterior.model != "calibrated"
    return [
        *blocks,
        *reach(posterior, population or totals.LADDER[-details] * n),
        *clumping(posterior, measured=details),
        *[""] * details,
        *bound(posterior, level, population, endless=is_full),
        *([limit(posterior, level)] if is_full else [outlook(posterior)] * (population is None)),
    ]


def on_the_tree(posterior: Fitted) -> list[str]:
    if not isinstance(seen := posterior.spectrum, Lengths):
        return []
    return [
        f"The {posterior.data.nouns.features} span a branch length of "
        f"{number(seen.n_features)} (Faith's diversity). "
        + rooting(seen.tree, posterior.data.nouns.features)
    ]


def richness(posterior: Fitted, level: float, population: int | None = None) -> str:
    return f"Total {posterior.spectrum.nouns.features}: {total(posterior, level, population)}."


def turnover(beside: Fitted, level: float, population: int | None) -> str:
    units = (units_of(beside.data) or beside.data).nouns.units
    with holding_warnings(drop=True):
        row = _headline(beside, level, population)
    is_far = population is not None and not row["tested"]
    return (
        f"On new ground: {_about(row, level)}{', beyond the tested reach' * is_far}. The {units} "
        "change along the file, so take this total if you mean a larger area or a later time."
    )


def _headline(posterior: Fitted, level: float, population: int | None) -> Record:
    doubled = min(2 * posterior.data.n_units, MAX_COUNT)
    return totals.total(posterior, doubled if population is None else population, level)


def _about(row: Record, level: float) -> str:
    return f"about {number(row['median'])} {interval(level, row['lower'], row['upper'])}"


def total(posterior: Fitted, level: float, population: int | None) -> str:
    """The one number: the total in the population, or else at twice the effort."""
    row = _headline(posterior, level, population)
    figure = _about(row, level)
    effort = f"{row['units']:,} {posterior.data.nouns.units}"
    if population == posterior.data.n_units and posterior.singletons != "distrusted":
        return f"{number(posterior.spectrum.n_features)} in all {effort}, which leaves 0 unseen"
    if population is None:
        return f"{figure} at twice the effort, {effort}"
    unseen = max(row["median"] - totals.surveyed(posterior).median(), 0)
    return f"{figure} in all {effort}, which leaves {number(unseen)} unseen"


def ladder(posterior: Fitted, level: float) -> Table:
    nouns = posterior.spectrum.nouns
    return Table(
        "ladder",
        "The total with more effort",
        list(totals.ladder(posterior, level)),
        [
            ("Effort", lambda row: f"{row['times']} times"),
            (nouns.units, "units"),
            (nouns.features, "median"),
            interval_column(level),
            ("Tested reach", lambda row: "within" if row["tested"] else "beyond"),
        ],
    )


def reach(posterior: Fitted, units: int) -> list[str]:
    n, nouns = posterior.data.n_units, posterior.data.nouns
    known = reach_of(posterior.data, posterior.ground)
    if units == n or known.covers(n, units):
        return []
    tested = (
        f"from {known.fewest} {nouns.units} up"
        if n < known.fewest
        else f"up to {known.times} times the effort"
    )
    return [
        f"Predictions were tested on real surveys {tested}. A total beyond that reach rests on "
        "the model alone."
    ]


def set_aside(posterior: Fitted) -> list[str]:
    """What the totals count, if not everything that was seen once."""
    data, features = posterior.data, posterior.data.nouns.features
    if posterior.singletons == "distrusted":
        seen = posterior.spectrum
        real = totals.surveyed(posterior).median() - seen.n_features + seen.n_singletons
        of = f" of {seen.nouns.features}" * isinstance(seen, Lengths)
        return [
            f"The {data.n_singletons:,} {features} seen only once were distrusted. The totals "
            f"count in their place about {number(real)}{of}, as the other frequencies imply."
        ]
    if posterior.singletons == "lost" and is_saturated(as_spectrum(data)):
        return [f"The sample looks saturated, unless rare {features} were removed from the table."]
    if posterior.singletons == "lost":
        return [
            f"Rare {features} may have been filtered out. If so, the totals count only those "
            "common enough to pass the filter."
        ]
    return []


def clumping(posterior: Fitted, *, measured: bool = True) -> list[str]:
    """For counts of individuals, whether their clumping was measured or assumed away.

    Without `measured`, only the second is told, as only that is a caveat.
    """
    spectrum = as_spectrum(posterior.data)
    individuals, table = spectrum.nouns.units, spectrum.presences
    if spectrum.kind != "abundance" or posterior.ground:
        return []
    if table is not None and _by_presences(posterior):
        return [
            f"The {individuals} come in clumps among the {table.n_units:,} {table.nouns.units} "
            f"that were pooled, so the predictions are for further {individuals} from new "
            f"{table.nouns.units}."
        ] * measured
    if table is not None and posterior.model == "calibrated":
        return [
            f"The intervals allow for the clumping of {individuals}, as measured among the "
            f"{table.n_units:,} {table.nouns.units} that were pooled."
        ] * measured
    return [independence(individuals)]


def independence(individuals: str) -> str:
    clumps = "many are PCR duplicates" if individuals == "reads" else "they come in clumps"
    return (
        f"The {individuals} are assumed to have been drawn independently. If {clumps}, the "
        "intervals are too narrow."
    )


def bound(
    posterior: Fitted, level: float, population: int | None = None, *, endless: bool = False
) -> list[str]:
    """Chao's estimate, which reviewers ask for. A census leaves nothing for it to bound.

    `endless` is whether our total for endless effort is shown beside it.
    """
    if population == posterior.data.n_units:
        return []
    try:
        with holding_warnings(drop=True):
            chao = lower_bound(posterior.spectrum, level=level, population=population)
            ours = _headline(posterior, level, population)["median"]
    except DataError:  # A model given whole can be conditioned on less than Chao's formula needs.
        return []
    units = posterior.data.nouns.units
    of = "with endless effort" if population is None else f"in {population:,} {units}"
    title, figures = chao.title, chao[1:]
    if isinstance(posterior.spectrum, Lengths):
        title += "'s estimator"
    else:
        figures = tuple(map(round, figures))  # type: ignore[assignment]
        if population is not None:
            title = f"{traits_of(posterior.data).chao}, in Chao and Lin's form,"
    if population is None and endless and posterior.richness().median() < figures[0]:
        why = "Ours for endless effort is lower, as the bound is itself uncertain."
    elif population is None:
        why = "Ours is lower, as it stops at twice the effort."
    else:
        why = "Ours is lower, as the bound is itself uncertain."
    if posterior.singletons == "distrusted":
        why = "It takes every singleton as real, so ours can be lower."
    elif ours >= figures[0]:
        why = ""
    # With nothing estimated unseen, SpadeR's interval can lie wholly above its estimate.
    spread = f" {interval(level, *figures[1:])}" * (figures[1] <= figures[0])
    text = f"{title} gives {number(figures[0])}{spread}, as a lower bound on the total {of}. {why}"
    return [text.strip()]


def outlook(posterior: Fitted) -> str:
    """`limit`, without a number that no survey can test."""
    if (posterior.ground and posterior.ground.kind != "site") or (
        posterior.data.n_units < reach_of(posterior.data).fewest
    ):
        return limit(posterior, 0.95)
    verdicts = {
        "closed": "would probably level off: it is closed",
        "open": "would probably keep growing: it is open",
        "undecided": "may level off or keep growing: that is undecided",
    }
    return f"The list of {listed(posterior)} {verdicts[posterior.verdict]}."


def limit(posterior: Fitted, level: float) -> str:
    """Endless effort. A list is called closed or open outright only if the interval agrees."""
    law, features = posterior.richness(), listed(posterior)
    (lower, upper), finite = law.interval(level), posterior.prob_finite
    figure = f"about {number(law.median())} {interval(level, lower, upper)}"
    if posterior.model != "calibrated":
        assumed = f"finite: {figure}" if finite else "unbounded"
        return f"With endless effort, this model assumes that the total is {assumed}."
    if posterior.ground and posterior.ground.kind != "site":
        return "With endless new ground, this analysis assumes that the total is unbounded."
    if (n := posterior.data.n_units) < reach_of(posterior.data).fewest:
        few = f"{n} {posterior.data.nouns.units} are too few to tell"
        return f"Whether the list of {features} would level off is undecided: {few}."
    odds = f"The probability of a finite total is {chance(finite)}."
    start = f"With endless effort, the list of {features}"
    if posterior.verdict == "closed" and math.isfinite(upper):
        return f"{start} is closed: it levels off at {figure}. {odds}"
    if posterior.verdict == "closed":
        tail = (1 - level) / 2
        median, lower, upper = law.ppf([finite * q for q in (0.5, tail, 1 - tail)])
        return (
            f"{start} is probably closed. {odds} If it is finite, it is about {number(median)} "
            f"{interval(level, lower, upper)}."
        )
    if posterior.verdict == "open":
        surely = "open" if math.isinf(lower) else "probably open"
        return f"{start} is {surely}: new ones keep coming, with no end in sight. {odds}"
    least = (
        f" Either way there are at least {number(lower)} ({percent((1 + level) / 2)} sure)."
        if math.isfinite(lower)
        else ""
    )
    return f"{start} may level off or keep growing: that is undecided. {odds}{least}"


def listed(posterior: Fitted) -> str:
    """What is counted, in the plural."""
    return "branches" if isinstance(posterior.spectrum, Lengths) else posterior.data.nouns.features


def growth(posterior: Fitted, level: float) -> list[str]:
    """Nothing for new ground, which grows by more than this exponent."""
    if posterior.ground:
        return []
    law = posterior.alpha()
    lower, upper = law.interval(level)
    spread = f" {interval(level, lower, upper)}" * (lower < upper)
    return [
        f"Growth exponent alpha: {number(law.median())}{spread}. Below 0 the curve levels off; "
        "above 0 it grows as n^alpha (Heaps' law)."
    ]


def analysis(posterior: Fitted) -> str:
    if posterior.model == "calibrated":
        return f"Analysis: the calibrated default, {_default_fit(posterior)}."
    return f"Analysis: {fitted_model(posterior)}. {TOO_NARROW}"


def method(posterior: Fitted) -> str:
    """`analysis`, as a methods section would put it."""
    if posterior.model != "calibrated":
        return f"We fitted {fitted_model(posterior)}."
    return (
        "We used the software's default analysis, its own extension of those models: a generalised "
        f"(tempered) posterior that spans finite and infinite richness, {_default_fit(posterior)}."
    )


def _default_fit(posterior: Fitted) -> str:
    spectrum, nouns = as_spectrum(posterior.data), posterior.data.nouns
    if posterior.ground and posterior.ground.kind == "site":
        return f"fitted to the presences of {listed(posterior)} in whole sites"
    if spectrum.presences is not None and _by_presences(posterior):
        basis = f"the presences in the pooled {spectrum.presences.nouns.units}"
    else:
        verb = traits_of(spectrum).having
        basis = (
            f"the {listed(posterior)} {verb} up to {posterior.window:,} {nouns.units} (the window)"
        )
    return (
        f"fitted to {basis}, with a dispersion of {number(posterior.dispersion)} "
        "(1 means no clumping)"
    )


def _by_presences(posterior: Fitted) -> bool:
    seen = posterior.spectrum
    fitted = seen.per(seen.typical) if isinstance(seen, Lengths) else seen
    return posterior.model == "calibrated" and fits_presences(
        fitted, distrust_singletons=posterior.singletons == "distrusted"
    )


def fitted_model(posterior: Fitted) -> str:
    values = ", ".join(f"{k.replace('_', ' ')} {v:.5g}" for k, v in posterior.parameters.items())
    return f"the {MODEL_TITLES[posterior.model]}, by {METHOD_TITLES[posterior.method]} ({values})"
