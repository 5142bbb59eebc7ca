"""The routes. Each gives a piece of the page, or a file."""

from __future__ import annotations

import contextlib
import io
import traceback
from collections.abc import Iterator
from importlib import resources
from typing import Any

from flask import Flask, Response, abort, g, request, send_file
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from unseen import __version__
from unseen._text import heading
from unseen.app import downloads, guard, uploads, work
from unseen.app.choices import Choices, choices_of, survey_of
from unseen.app.reading import reading
from unseen.app.remedies import with_remedies
from unseen.app.uploads import Source, Uploads
from unseen.data import as_spectrum, example
from unseen.data.examples import EXAMPLES
from unseen.data.spectrum import describe
from unseen.errors import UnseenError, holding_warnings, speaks_in_flags
from unseen.report import markup, sections

# Named types, as Windows takes the guessed ones from its registry, where they may be wrong.
_ASSETS = {
    "style.css": ("unseen.report", "style.css", "text/css"),
    "app.css": ("unseen.app", "static/app.css", "text/css"),
    "app.js": ("unseen.app", "static/app.js", "text/javascript"),
    "requests.js": ("unseen.app", "static/requests.js", "text/javascript"),
    "icon.svg": ("unseen.app", "static/icon.svg", "image/svg+xml"),
}


def create(first: Source | None = None) -> Flask:
    """The app, which opens on `first` if there is one."""
    app, held = Flask(__name__, static_folder=None), Uploads()
    app.config["MAX_CONTENT_LENGTH"] = uploads.MOST_BYTES
    app.before_request(guard.refuse_strangers)
    app.after_request(guard.confine)
    opening = held.add(first) if first else ""
    tasks: dict[str, float] = {}
    views = markup.environment("unseen.app", most_rows=500, most_saved=10**7)
    views.filters |= {"sentence": with_remedies, "heading": heading}
    views.globals["zip"] = zip

    def view(template: str, /, **content: Any) -> str:
        return views.get_template(f"views/{template}.html").render(content)

    def chosen() -> Choices:
        return choices_of(request.args, held)

    @app.before_request
    def begin() -> None:
        g.stack = contextlib.ExitStack()
        g.stack.enter_context(_working(request.headers.get("X-Task", ""), tasks))

    @app.teardown_request
    def end(error: BaseException | None) -> None:
        g.pop("stack", contextlib.ExitStack()).close()

    @app.errorhandler(Exception)
    def refuse(error: Exception) -> tuple[str, int]:
        message, status = _explained(error)
        return view("refusal", message=message), status

    @app.get("/")
    def page() -> str:
        examples = {name: example(name) for name in EXAMPLES}
        return view(
            "page",
            examples=[(n, x.reading, describe(as_spectrum(x))) for n, x in examples.items()],
            opening=opening,
            most_bytes=uploads.MOST_BYTES,
            too_large=uploads.TOO_LARGE,
            pasted=downloads.PASTED,
            version=__version__,
        )

    @app.get("/assets/<name>")
    def asset(name: str) -> Response:
        package, path, kind = _ASSETS.get(name) or abort(404)
        return Response(resources.files(package).joinpath(path).read_bytes(), mimetype=kind)

    @app.post("/upload")
    def upload() -> str:
        if "Transfer-Encoding" in request.headers:  # Its size would be known too late.
            abort(411)
        name = uploads.file_name(request.args.get("name", ""))
        return held.add(Source(name, request.get_data(cache=False)))

    @app.get("/progress/<task>")
    def progress(task: str) -> str:
        return str(tasks.get(task, ""))

    @app.get("/step/reading")
    def step_reading() -> str:
        return view("reading", query=request.args, **reading(survey_of(request.args, held)))

    @app.get("/step/answer")
    def step_answer() -> str:
        """The controls and empty sections, which no mistake in a control can take away."""
        plain = request.args.copy()
        for name in ("more", "population", "level", "goal", "distrust_singletons", "ground"):
            plain.poplist(name)
        asked = work.question_of(choices := choices_of(plain, held))
        data, places = (
            asked.posterior.data,
            work.ground_columns(choices.survey, asked.posterior.data),
        )
        kinds = {name: sections.SECTIONS[name] for name in sections.names(asked)}
        return view("answer", query=request.args, data=data, kinds=kinds, places=places)

    @app.get("/section/<name>")
    def section(name: str) -> str:
        if name not in sections.SECTIONS:
            abort(404)
        return view("section", name=name, section=work.section_of(name, chosen()))

    @app.get("/step/take")
    def step_take() -> str:
        choices = chosen()
        _, built = work.everything(choices)
        return view(
            "take",
            is_upload=getattr(choices.survey.source, "size", None) is not None,
            files={name: list(downloads.parts(section)) for name, section in built.items()},
            kinds=sections.SECTIONS,
            texts=downloads.texts(choices),
            pasted=downloads.PASTED if downloads.pasted(choices) else "",
        )

    @app.get("/download/<name>")
    @app.get("/download/<part>/<name>")
    def download(name: str, part: str = "") -> Response:
        content = downloads.part(part, name, chosen()) if part else downloads.file(name, chosen())
        return send_file(io.BytesIO(content), as_attachment=True, download_name=name)

    return app


@contextlib.contextmanager
def _working(task: str, tasks: dict[str, float]) -> Iterator[None]:
    """Progress is posted under the page's name for the task, and warnings stay off the terminal."""
    flags = speaks_in_flags.set(True)
    told = work.progress.set(lambda share: tasks.update({task: share}))
    try:
        with holding_warnings(drop=True):
            yield
    finally:
        tasks.pop(task, None)
        work.progress.reset(told)
        speaks_in_flags.reset(flags)


def _explained(error: Exception) -> tuple[str, int]:
    if isinstance(error, RequestEntityTooLarge):
        return uploads.TOO_LARGE, 413
    if isinstance(error, HTTPException):
        return error.name, error.code or 400
    if isinstance(error, UnseenError):
        return error.args[0], 422
    if isinstance(error, MemoryError):
        return "out of memory. Ask for less, or use the command line on a larger machine", 500
    traceback.print_exception(error)
    return "this is a fault in unseen. Please report it, with what its terminal shows", 500
