"""`unseen estimate`"""

from unseen.cli.fitting import FitOptions, More, classes_json, model_json, numbers
from unseen.cli.output import Output, say, show
from unseen.cli.reading import File, ReadOptions, data_json, say_reading


def estimate(
    *,
    file: File = None,
    more: More = None,
    fitting: FitOptions,
    reading: ReadOptions,
    output: Output,
) -> None:
    """How many are unseen, and what would more sampling find?"""
    from unseen._text import interval, number, percent
    from unseen.inference import wording
    from unseen.models.distribution import summary
    from unseen.report import tables

    sizes, level, data = numbers("--more", more), fitting.level, reading.load(file)
    posterior = fitting.fit(data)
    new = tables.new_features(posterior, sizes, level)
    nothing_new, papers = posterior.new_features(1).pmf(0), posterior.model != "calibrated"
    diversity = posterior.alpha_diversity() if papers else None
    if output.as_json:
        document = {
            "data": data_json(data),
            "model": model_json(posterior),
            **classes_json(posterior),
            "level": level,
            "prob_finite": posterior.prob_finite,
            "verdict": posterior.verdict,
            "richness": summary(posterior.richness(), level),
            "new_features": new.records,
            "prob_nothing_new": nothing_new,
            "alpha": summary(posterior.alpha(), level),
        }
        if diversity:
            document["alpha_diversity"] = {**summary(diversity, level), "variance": diversity.var()}
        output.json(document)
        return
    say_reading(data)
    for sentence in wording.answer(posterior, level):
        say(sentence)
    show(new)
    say(f"The chance that the next one holds nothing new is {percent(nothing_new)}.")
    say()
    say(wording.growth(posterior, level))
    if diversity and not posterior.prob_finite:
        spread = interval(level, *diversity.interval(level))
        say(f"Alpha-diversity: {number(diversity.median())} {spread}.")
    say(wording.analysis(posterior))
    if posterior.method == "mcmc":
        say("Effective sample size {ess:,.0f}, R-hat {r_hat:.3f}.".format(**posterior.diagnostics))
    if papers:
        show(tables.classes(posterior))
