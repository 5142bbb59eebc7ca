"""R's saved objects as plain values with attributes. Only what is asked for is converted."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rdata import parser

_LATIN1, _UTF8 = 1 << 2, 1 << 3  # R Internals, section 1.1.2: the bits that mark a string.
_RAW, _HAS_ATTRIBUTES = 24, 1 << 9
_OF_BYTECODE, _WITHOUT_CONTENT = (2, 6, 21, 239, 240, 243, 244), (250, 252)


class Object:
    """`native` is the encoding of the strings that are not marked with one."""

    def __init__(self, parsed: Any, native: str | None) -> None:
        self._parsed, self._native = parsed.referenced_object or parsed, native
        self.type: str = self._parsed.info.type.name

    def _child(self, parsed: Any) -> Object:
        return Object(parsed, self._native)

    def _text(self, string: Any) -> str:
        if string.value is None:
            return "NA"
        marks = string.info.gp
        # R itself takes Latin-1 for Windows' superset of it.
        marked = "utf-8" if marks & _UTF8 else "cp1252" if marks & _LATIN1 else self._native
        for encoding in (marked or "utf-8", "utf-8", "cp1252"):
            try:
                return str(string.value.decode(encoding))
            except (UnicodeError, LookupError):
                continue
        return str(string.value.decode("latin-1"))

    def _pairs(self, node: Any) -> Iterator[tuple[str, Object]]:
        while node is not None and node.info.type.name == "LIST":
            tag = node.tag and (node.tag.referenced_object or node.tag)
            yield self._text(tag.value) if tag else "", self._child(node.value[0])
            node = node.value[1]

    @cached_property
    def attributes(self) -> dict[str, Object]:
        """Also the slots of an S4 object, of which an empty one holds a symbol."""
        found = self._pairs(self._parsed.attributes)
        return {name: value for name, value in found if value.type not in ("SYM", "NILVALUE")}

    def texts_of(self, name: str) -> list[str]:
        return self.attributes[name].texts() if name in self.attributes else []

    @property
    def shape(self) -> tuple[int, ...]:
        """That of a vector or an array; empty for anything else."""
        if self.type not in ("LGL", "INT", "REAL", "STR"):
            return ()
        return tuple(map(int, self.texts_of("dim"))) or (len(self._parsed.value),)

    def items(self) -> list[tuple[str, Object]]:
        """The elements of a list or a workspace, by name or by position."""
        if self.type != "VEC":
            return list(self._pairs(self._parsed))
        names = self.texts_of("names") or [str(i + 1) for i in range(len(self._parsed.value))]
        return list(zip(names, map(self._child, self._parsed.value), strict=True))

    def numbers(self) -> NDArray[np.float64]:
        return np.ma.filled(np.ma.asarray(self._parsed.value).astype(float), np.nan)

    def coded(self) -> tuple[NDArray[np.intp], list[str]]:
        """A code for each element, and the text of each code."""
        if self.type in ("STR", "VEC"):
            texts = self.texts()
            return np.arange(len(texts)), texts
        values, codes = np.unique(self.numbers(), return_inverse=True)
        return codes, [self._written(value) for value in values.tolist()]

    def _written(self, value: float) -> str:
        if not np.isfinite(value):
            return "NA" if np.isnan(value) else str(value)
        if "levels" in self.attributes:
            return self._levels[int(value) - 1]
        if step := self._step:
            return str(np.datetime64(int(value), step))
        return ("FALSE", "TRUE")[int(value)] if self.type == "LGL" else f"{value:.15g}"

    @cached_property
    def _levels(self) -> list[str]:
        return self.texts_of("levels")

    @cached_property
    def _step(self) -> Any:
        classes = self.texts_of("class")
        return "D" if "Date" in classes else "s" if "POSIXct" in classes else None

    def texts(self) -> list[str]:
        if self.type == "STR":
            return [self._text(string) for string in self._parsed.value]
        if self.type == "VEC":
            return [" ".join(item.texts()[:5]) for _, item in self.items()]
        if self.type not in ("INT", "REAL", "LGL"):
            return []
        codes, texts = self.coded()
        return [texts[code] for code in codes.tolist()]


def parse(content: bytes, encoding: str | None) -> Object:
    suffix = ".rda" if content.startswith(b"RD") else ".rds"
    with warnings.catch_warnings(action="ignore"):
        try:
            data = parser.parse_data(content, extension=suffix)
        except (NotImplementedError, ValueError):
            data = _past_other_objects(content[5:] if suffix == ".rda" else content)
    return Object(data.object, encoding or data.extra.encoding)


def _past_other_objects(content: bytes) -> Any:
    """rdata stumbles on raw vectors and on some compiled functions, of which no table has need.

    Biostrings keeps the sequences of a phyloseq object in both.
    """
    from rdata.parser._xdr import ParserXDR

    class Parser(ParserXDR):
        def parse_R_object(
            self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: Any = None
        ) -> Any:
            if info_int in _OF_BYTECODE:
                return super().parse_R_object(reference_list, bytecode_rep_list, info_int)
            start, flags = self.file.tell(), self.parse_int()
            if flags & 0xFF not in (_RAW, *_WITHOUT_CONTENT):
                self.file.seek(start)
                return super().parse_R_object(reference_list)
            if flags & 0xFF == _RAW:
                self.parse_string(self.parse_int())
            if flags & _HAS_ATTRIBUTES:
                self.parse_R_object(reference_list)
            return nothing

    if not content.startswith(b"X\n"):
        raise ValueError("save the table alone, and not as text")
    options: Any = {"expand_altrep": True, "altrep_constructor_dict": parser.DEFAULT_ALTREP_MAP}
    nothing = ParserXDR(memoryview(bytes([0, 0, 0, 254])), **options).parse_R_object()
    return Parser(memoryview(content[2:]), **options).parse_all()
