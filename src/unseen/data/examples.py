"""The two surveys of Ghilotti et al. with their singletons per plot, and one of abundances."""

from __future__ import annotations

from unseen._validate import one_of
from unseen.data.abundance import Abundance, changed
from unseen.data.context import Nouns, Reading
from unseen.data.spectrum import Spectrum

_SURVEYS = {
    "bci": (
        "Trees in one-hectare plots on Barro Colorado Island, Panama (Condit et al. 2002).",
        {
            1:21, 2:19, 3:10, 4:5, 5:6, 6:3, 7:5, 8:7, 9:6, 10:5, 11:3, 12:6, 13:4,
            14:4, 15:2, 16:5, 17:4, 18:8, 19:5, 20:2, 21:3, 22:3, 23:4, 24:1, 25:2,
            26:3, 27:4, 28:4, 30:3, 31:5, 32:4, 33:2, 34:2, 35:4, 36:2, 37:3, 38:2,
            39:3, 40:2, 41:2, 42:1, 43:3, 44:3, 45:4, 46:4, 47:3, 48:7, 49:5, 50:7
        },
        [
            0, 1, 0, 0, 0, 1, 1, 0, 0, 1, 0, 0, 3, 0, 0, 0, 0, 1, 2, 1, 0, 1, 2, 0, 0,
            0, 0, 1, 1, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 0, 0, 1, 0, 0, 0
        ],
    ),
    "lille-vildmose": (
        "Vascular plants in forest plots at Lille Vildmose, Denmark (Mazziotta et al. 2016).",
        {
            1:69, 2:31, 3:22, 4:5, 5:10, 6:6, 7:7, 8:4, 9:2, 10:2, 11:3, 12:3, 13:7,
            14:4, 15:2, 16:1, 17:1, 18:4, 20:3, 21:1, 23:1, 24:2, 27:2, 29:1, 30:2,
            31:2, 34:1, 36:1, 40:1, 41:2, 43:1, 44:2, 50:1, 51:1, 53:1, 59:3, 62:1,
            64:1, 66:1, 71:1
        },
        [
            1, 0, 1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
            0, 0, 0, 0, 0, 2, 0, 0, 0, 10, 0, 1, 1, 1, 0, 0, 2, 0, 0, 1, 0, 0, 0, 0, 6,
            0, 2, 0, 0, 0, 1, 0, 3, 6, 1, 2, 0, 0, 0, 0, 3, 1, 0, 7, 0, 1, 0, 1, 0, 1,
            0, 1, 0, 1, 0, 2, 0, 2, 1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0,
            2, 0
        ],
    ),
}  # fmt: skip
_ABUNDANCES = {
    "spiders": (
        "Spiders under girdled hemlocks at Harvard Forest, USA (Sackett et al. 2011).",
        {1: 12, 2: 4, 4: 1, 6: 2, 8: 1, 9: 1, 15: 2, 17: 1, 22: 1, 46: 1},
    ),
}
EXAMPLES = (*_SURVEYS, *_ABUNDANCES)


def example(name: str) -> Spectrum | Abundance:
    """A bundled survey.

    Args:
        name: `"bci"`, the trees of Barro Colorado Island (Condit et al. 2002);
            `"lille-vildmose"`, the vascular plants of a Danish forest (Mazziotta et al. 2016);
            or `"spiders"`, an `Abundance` from Harvard Forest (Sackett et al. 2011).

    Examples:
        >>> unseen.example("bci")
        <Spectrum: 225 species in 50 plots, 21 seen only once>
    """
    if one_of("name", name, EXAMPLES) in _ABUNDANCES:
        credit, counts = _ABUNDANCES[name]
        data = Abundance.from_frequencies(counts, nouns=Nouns("species", "individuals"))
        return changed(data, reading=Reading(source=name, format="example", summary=credit))
    credit, counts, singletons = _SURVEYS[name]
    return Spectrum(
        n_units=len(singletons),
        counts=counts,
        singletons_per_unit=singletons,
        nouns=Nouns("species", "plots"),
        reading=Reading(source=name, format="example", summary=credit),
    )
