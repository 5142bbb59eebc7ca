"""What each sign is worth when readings of a table are weighed.

A reading's score is the sum of the weights of its signs. No sign decides alone: a word list can be
outweighed by the values, and the values by the neighbours.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

# A line of numbers holds data: the weight if it would be a feature, and if it would be a unit.
LINE = {
    # Its name. The genus Aphia, the gene lon and a site called Slope are in the word lists.
    "named_for_units": (-6.5, -2.6),
    "named_for_a_total": (-9.0, -8.0),
    "named_for_annotation": (-6.5, -6.5),
    "mentions_a_measure": (-2.5, -3.0),
    "named_near_an_end": (-2.0, 0.0),
    "numbered": (0.0, 1.5),
    "repeats_after_totals": (-7.0, -7.0),
    "unnamed": (0.0, -2.0),
    "could_be_a_taxon": (1.5, 0.0),
    "no_taxon_among_taxa": (-1.0, 0.0),
    "no_taxon_among_lineages": (-1.0, 0.0),
    "named_like_the_others": (3.5, 3.5),
    "named_unlike_the_others": (-1.0, -1.0),
    "spelt_like_the_others": (1.5, 1.0),
    "spelt_unlike_the_others": (-1.0, -0.4),
    "a_code_among_codes": (8.5, 0.0),
    "out_of_order": (-1.0, 0.0),
    # Its values.
    "varies_as_counts_do": (1.5, 1.5),
    "marks_among_marks": (2.0, 0.0),
    "counts_among_marks": (-7.0, -7.0),
    "full_among_sparse": (-1.0, -5.0),
    "even_among_uneven": (-1.5, -1.0),
    "follows_the_design": (-2.0, -1.0),
    "numbers_the_others": (-3.2, -3.2),
    "far_above_the_others": (-1.0, -3.0),
    "out_of_reach": (-1.0, 0.0),
    "beyond_their_scale": (-7.0, -6.0),
    "fractions_among_counts": (-6.0, -6.0),
    "gaps_among_zeros": (-2.5, 0.0),
    "answers_among_numbers": (-12.0, -12.0),
    "negative": (-10.0, -10.0),
    "adds_up_others": (-12.0, -12.0),
}
# What any line of numbers starts with, and what a full one gains at an end of the table.
PRIOR, BARE = 2.5, 2.5
# The commonest species shows these signs, if it is named in another way than the rest. An outer
# line that shows no others scores at least SPARED.
_OF_THE_COMMONEST = (
    "no_taxon_among_taxa",
    "named_unlike_the_others",
    "spelt_unlike_the_others",
    "out_of_order",
    "full_among_sparse",
    "even_among_uneven",
    "far_above_the_others",
    "beyond_their_scale",
)
AGAINST_THE_COMMONEST = {
    name: min(weight, 0) for name, (weight, _) in LINE.items() if name not in _OF_THE_COMMONEST
}
SPARED = 0.5
# Within the run, a line is set aside only below INSIDE. To pass it costs the run at most CROSSING.
INSIDE, CROSSING = -3.9, 2.5
# A line this close to changing sides gets a warning: anywhere, and beside the metadata.
UNSURE_LINE, UNSURE_BORDER = 0.9, 2.5

# Labels of this kind name units; below zero, features.
LABELS = {
    "measurements": 5.0,
    "numbered_units": 4.0,
    "dates": 3.0,
    "quadrats": 2.0,
    "few_latin": -2.0,
    "latin_words": -2.0,
    "codes": -2.0,
    "latin": -4.0,
    "lineages": -4.0,
    "numbered_features": -4.0,
}
# A wide table has its units in rows. A sign that speaks for columns is negative.
ROWS = {
    "labels": 1.0,
    "named_dimensions": 10.0,
    "corner": 3.0,
    "corner_names_the_numbers_beside_it": -2.0,
    "columns_describe_units": 1.0,
    "columns_describe_features": -2.0,
    "rows_describe_units": -2.0,
    "numbered_beside_names": 1.0,
    "digits_beside_words": 0.8,
    "uneven_features": 1.0,  # Features differ in how common they are more than units do.
    "more_features_than_units": 0.3,
    "a_single_line": 0.9,
    "assemblages_side_by_side": -1.9,
    "habit": 0.4,
}
UNSURE_ROWS = 1.4

# A column of records names the feature.
FEATURE = {
    "named": 10.5,
    "latin": 6.5,
    "mentioned": 3.0,
    "named_for_a_rank": 0.5,
    "named_otherwise": -6.0,
    "labels_of_units": -6.0,
    "numbers": -1.5,
    "variety": 1.5,
    "blanks": -1.5,
    "never_varies_or_recurs": -3.0,
    "coarse_beside_latin": -8.5,  # A marker gene, or a group of organisms.
    "absurd": -9.0,
}
# A column of records names the unit.
UNIT = {
    "named": 10.0,
    "mentioned": 1.5,
    "named_for_an_occasion": 0.7,
    "named_for_a_group": -3.5,
    "named_otherwise": -7.0,
    "labels_of_features": -7.0,
    "labels_of_a_scale": -12.0,
    "scattered_numbers": -2.0,
    "variety": 0.7,
    "few_levels": -2.5,
    "blanks": -1.0,
    "records_stand_together": 0.8,
    "replicate_within_a_named_unit": -1.0,
    "never_varies_or_recurs": -5.5,
    "absurd": -12.0,  # One unit, one feature in each, or a property of the feature.
}
# A column of records tells presences from absences, or counts the individuals.
COUNT = {
    "named": 10.0,
    "named_for_individuals": 7.0,
    "mentioned": 2.0,
    "blanks": -3.0,
    "all_pairs_are_listed": 4.0,
    "the_only_other_column": 4.0,
    "describes_a_unit_or_feature": -4.0,
}
ENOUGH_FOR_A_COUNT = 4.0
# Records whose two best readings are this close are asked about; or read, with a warning.
ASK, WARN = 2.0, 4.0
# What a unit loses when columns that are not named as units divide it further.
DIVIDED = 3.0

# A table has one record a row.
RECORDS = {
    "a_feature_column": 2.0,
    "a_unit_column": 2.0,
    "a_count_column": 1.5,
    "features_recur": 2.0,
    "units_recur": 1.0,
    "a_row_for_each_feature": -2.5,
    "a_row_for_each_unit": -4.0,
    "no_other_numbers": 6.0,
    "matrix": -2.2,  # For each doubling of the columns that could be one.
    "matrix_is_labelled": -3.0,
    "more_kinds_than_matrix": 1.3,
}
ASK_SHAPE, WARN_SHAPE = 0.7, 2.0
# With more rows than this, a coincidence is no likely explanation.
FEW_ROWS = 10


def weigh(weights: Mapping[str, float], **signs: Any) -> Any:
    """The score of some signs: truths or strengths, singly or in arrays."""
    return sum(weight * signs[name] for name, weight in weights.items())
