"""Questions put to fits: checks, plans and comparisons."""

from unseen.analysis.checking import Check, check
from unseen.analysis.comparing import Comparison, compare
from unseen.analysis.each import estimate_each
from unseen.analysis.overlapping import Overlap, overlap
from unseen.analysis.planning import Plan, plan
from unseen.analysis.ranks import estimate_ranks
from unseen.analysis.treatments import SampleComparison, compare_each

__all__ = [
    "Check",
    "Comparison",
    "Overlap",
    "Plan",
    "SampleComparison",
    "check",
    "compare",
    "compare_each",
    "estimate_each",
    "estimate_ranks",
    "overlap",
    "plan",
]
