"""Messages name their remedies as flags. Here each becomes a button for its control."""

from __future__ import annotations

import re
from urllib.parse import urlencode

from markupsafe import Markup

from unseen._choices import CHOICES, flag
from unseen._text import printable
from unseen.app.choices import CONTROLS, LISTS, SWITCHES
from unseen.readers.detect import FORMATS
from unseen.readers.sources.lineages import RANKS
from unseen.report.markup import sentence

_TITLES = CONTROLS | {"metadata_sheet": "Sheet of groups"}
_NAMES = {flag(name): name for name in _TITLES}
_WORDS = sorted({"rows", "columns", "gene", "utf-16-le", *FORMATS, *RANKS}, key=len, reverse=True)
_REMEDY = re.compile(
    rf"(?P<verb>\b[Pp]ass |\b[Ll]eave out )?(?<![^\s(])(?P<flag>{'|'.join(_NAMES)})"
    rf"(?: (?P<value>\"[^\"]*\"|\d+(?! or)|{'|'.join(_WORDS)}))?(?![\w-])"
    r"(?P<one> with one(?: of them)?(?=\.))?"
)
_VERBS = {"Pass ": "Use ", "pass ": "use "}
_CHOOSING = {"Pass ": "Choose one under ", "pass ": "choose one under "}
_BUTTON = Markup('<button type="button" class="remedy" data-{}="{}">{}</button>')


def with_remedies(message: str) -> Markup:
    """A remedy that is complete is applied by its button. Any other leads to its control."""
    text, pieces, after = sentence(printable(message.partition(CHOICES)[0])), [], 0
    for found in _REMEDY.finditer(text):
        verb, name = found["verb"] or "", _NAMES[found["flag"]]
        value = (found["value"] or "").strip('"')
        title = f"{_TITLES[name]}: {value}" if value else _TITLES[name]
        if verb.lower() == "leave out ":
            button = _BUTTON.format("set", f"{name}=", title)
        elif value or name in SWITCHES:
            values = value.split(",") if name in LISTS else [value or "1"]
            button = _BUTTON.format("set", urlencode({name: values}, doseq=True), title)
        else:
            button = _BUTTON.format("control", name, title)
        before, behind = _VERBS.get(verb, verb), found["one"] or ""
        if behind and verb in _VERBS:
            before, behind = _CHOOSING[verb], ""
        pieces += [text[after : found.start()], before, button, behind]
        after = found.end()
    return Markup().join([*pieces, text[after:]])
