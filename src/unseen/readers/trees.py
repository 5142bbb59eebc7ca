"""Trees from Newick, Nexus, QIIME 2's archives, R's data, and other libraries' objects.

DendroPy cuts the text into words. Its own parser recurses, and so fails on a deep tree.
"""

from __future__ import annotations

import contextlib
import io
import itertools
import math
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from unseen._text import some
from unseen.data.tree import Tree
from unseen.errors import DataError, ParameterError, warn
from unseen.readers.detect import naming
from unseen.readers.sources.containers import unpacked
from unseen.readers.sources.job import Job, Options
from unseen.readers.sources.stream import Stream, name_of
from unseen.readers.sources.tabular import R_DATA

# How tskit, TreeSwift, DendroPy, Biopython and ETE write themselves. scikit-bio does it by `str`.
_WRITERS = (("as_newick",), ("newick",), ("as_string", "newick"), ("format", "newick"), ("write",))
_NO_TREE = "it holds no tree in Newick or Nexus, nor a phylo of R. Save the tree as Newick"

# A word, and whether it is a mark of punctuation.
Word = tuple[str, bool]


def read_tree(source: Any) -> Tree:
    """From a path, a binary file, Newick text, or an object that writes itself as Newick."""
    if isinstance(source, Tree):
        return source
    is_text = isinstance(source, str) and "(" in source and source.rstrip().endswith((";", ")"))
    if isinstance(source, str | os.PathLike | io.IOBase) and not (is_text and not _exists(source)):
        job = Job(Options(), name_of(source))
        with naming(job):
            return _parsed(_text_of(source, job), job.name)
    return _parsed(source if is_text else _written(source), "the tree")


def _exists(path: Any) -> bool:
    return os.path.exists(path)  # noqa: PTH110  Unlike Path's, it bears a name of any length.


def _written(source: Any) -> str:
    with contextlib.suppress(RecursionError):
        if (text := str(source).strip()).startswith("(") and text.endswith(";"):
            return text
    for name, *arguments in _WRITERS:
        with contextlib.suppress(AttributeError, TypeError):
            writer = getattr(source, name)
            if isinstance(text := writer(*arguments) if callable(writer) else writer, str):
                return text
    raise ParameterError(
        "tree must be a path, Newick text, or an object that writes itself as Newick; got "
        f"{type(source).__name__}"
    )


def _text_of(source: Any, job: Job) -> str:
    with unpacked(source, job, main=["tree.nwk"]) as content:
        if not isinstance(content, Stream):
            raise DataError(_NO_TREE)
        if R_DATA.match(content.start):
            from unseen.readers.sources.r_data import trees

            return "\n".join(trees(content))
        raw = content.read()
    if raw.startswith((b"\xff\xfe", b"\xfe\xff")):
        return raw.decode("utf-16", "replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")


def _parsed(text: str, name: str) -> Tree:
    from dendropy.dataio.nexusprocessing import NexusTokenizer
    from dendropy.utility.error import DataParseError

    tokens = NexusTokenizer(io.StringIO(text), preserve_unquoted_underscores=True)
    words = ((word, word in "(),:;=" and not tokens.is_token_quoted) for word in tokens if word)
    is_nexus = text.lstrip()[:6].upper() == "#NEXUS"
    try:
        translation = _to_first_tree(words) if is_nexus else {}
        if next(words, None) != ("(", True):
            raise DataError(_NO_TREE)
        tree = _built(words, translation, name)
        if ("(", True) in itertools.islice(words, 20):
            warn(f"{name} holds several trees, and the first was used")
    except DataParseError:
        raise DataError("a quotation mark or a comment of the tree is never closed") from None
    return tree


def _to_first_tree(words: Iterator[Word]) -> dict[str, str]:
    """Skip Nexus' commands up to a tree, and give the names for which its tips may stand."""
    names: dict[str, str] = {}
    for command, is_mark in words:
        if command.upper() in ("TREE", "UTREE") and ("=", True) in words:
            break
        is_own = is_mark or command.upper() == "#NEXUS"
        rest = [] if is_own else list(itertools.takewhile((";", True).__ne__, words))
        if command.upper() == "TAXLABELS":
            labels = [word for word, _ in rest]
            names = {str(i): word for i, word in enumerate(labels, 1)} | {x: x for x in labels}
        elif command.upper() == "TRANSLATE":
            entries = (
                list(each) for mark, each in itertools.groupby(rest, lambda w: w[1]) if not mark
            )
            names |= {key: " ".join(word for word, _ in name) for (key, _), *name in entries}
    return names


def _built(words: Iterable[Word], translation: Mapping[str, str], name: str) -> Tree:
    """From just inside the first bracket. The labels of inner nodes are support values or names."""
    parents, lengths, ends, labels = [-1, 0], [0.0, math.nan], [0, 0], ["", ""]
    node, is_length = 1, False
    for word, is_mark in words:
        if not is_mark or word == "=":
            if is_length:
                lengths[node], is_length = _length(word), False
            else:
                labels[node] = f"{labels[node]} {word}".strip()
        elif word == ":":
            is_length = math.isnan(lengths[node]) or not node
        elif word == ";" or (word != "(" and not node):
            node -= word != ";"
            break
        else:
            if word != "(":
                ends[node], node = len(parents), parents[node]
            if word != ")":
                parents.append(node)
                lengths.append(math.nan)
                ends.append(0)
                labels.append("")
                node = len(parents) - 1
            is_length = False
    if node:
        raise DataError("the tree's brackets do not match, so it may be cut short. Save it again")
    ends[0] = len(parents)
    tips = [label for i, label in enumerate(labels) if ends[i] == i + 1]
    names = [translation.get(label, label) for label in tips]
    return Tree(name, np.array(parents), _checked(np.array(lengths), names), np.array(ends), names)


def _length(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise DataError(
            f"the tree has {word!r} where a branch's length should be. Put quotation marks round "
            "any name with a colon"
        ) from None


def _checked(lengths: Any, names: list[str]) -> Any:
    if repeated := [name for name, times in Counter(names).items() if times > 1 and name]:
        raise DataError(f"the tree has tips that repeat: {some(repeated)}. Keep one of each")
    if 2 * (missing := int(np.isnan(lengths).sum())) >= lengths.size - 1:
        raise DataError(
            "the tree has no branch lengths, or too few, and phylogenetic diversity is their sum. "
            "Give a tree with lengths, or count the taxa at each rank with --ranks"
        )
    if missing:
        warn(f"{missing:,} branches of the tree have no length, and were taken as 0")
    # Rounding leaves some programs' zeros just below it.
    lengths = np.where(
        np.isnan(lengths) | (np.abs(lengths) < 1e-14 * np.nanmax(lengths)), 0, lengths
    )
    if (bad := lengths[(lengths < 0) | np.isinf(lengths)]).size:
        raise DataError(
            f"{bad.size:,} of the tree's branches have a negative or endless length, such as "
            f"{bad[0]:g}. Neighbour joining can give these; set them to 0"
        )
    return lengths
