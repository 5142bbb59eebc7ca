"""All that differs between the kinds of data, short of their estimators."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

Kind: TypeAlias = Literal["incidence", "abundance"]


class Traits(NamedTuple):
    """Texts are templates of `{units}` and `{features}`.

    Attributes:
        measure: What a methods section says was analysed.
        chao: The name of Chao's lower bound, which `chao_source` published.
        having: What joins features to their frequency, as in "species seen in 3 plots".
        frequency: The heading of a column of frequencies; `frequency_axis` is that of a plot.
        nothing_new: The sentence for the `{chance}` that the next unit holds nothing new.
        one_unit: Why a survey of one unit is refused.
        one_each: Whether each unit holds exactly one feature, so that features compete for units.
        fewest: The smallest survey on which the default was validated; `times` is how far ahead.
    """

    measure: str
    chao: str
    chao_source: str
    having: str
    frequency: str
    frequency_axis: str
    nothing_new: str
    one_unit: str
    one_each: bool
    fewest: int
    times: int


TRAITS: dict[Kind, Traits] = {
    "incidence": Traits(
        measure="incidence",
        chao="Chao2",
        chao_source="Chao (1987)",
        having="seen in",
        frequency="Seen in {units}",
        frequency_axis="Number of {units} in which seen",
        nothing_new="The chance that the next one holds nothing new is {chance}.",
        one_unit=(
            "one unit cannot show how features recur: at least two are needed. If the table has "
            "its units in columns, say so with --units columns. If it is one sample's counts of "
            "individuals, say so with --abundance"
        ),
        one_each=False,
        fewest=4,
        times=30,
    ),
    "abundance": Traits(
        measure="abundances",
        chao="Chao1",
        chao_source="Chao (1984)",
        having="with",
        frequency="{units}",
        frequency_axis="Number of {units}",
        nothing_new="Of further {units}, {chance} would be of {features} already seen.",
        one_unit="one individual cannot show how features recur: at least two are needed",
        one_each=True,
        fewest=40,
        times=100,
    ),
}
