import contextlib
import io
import re
import warnings

import pytest

import unseen
from unseen.cli.reading import data_json
from unseen.data import as_spectrum, units_of
from unseen.errors import speaks_in_flags
from unseen.readers.cohorts import vcf
from unseen.readers.sources import blocks, rows, text
from unseen.readers.tables import records


@pytest.fixture(autouse=True)
def _flags():
    """Messages are matched as the command line gives them."""
    token = speaks_in_flags.set(True)
    yield
    speaks_in_flags.reset(token)


@contextlib.contextmanager
def fast_paths(head_rows):
    """Make a file of a few lines take the paths of a large one."""
    with pytest.MonkeyPatch.context() as patch:
        for module, name, value in [
            (rows, "HEAD_ROWS", head_rows),
            (rows, "FAST_BYTES", 1),
            (text, "BLOCK_BYTES", 50),
            (blocks, "BLOCK_BYTES", 200),
            (blocks, "LEAST_BYTES", 1),
            (vcf, "_BLOCK_BYTES", 1500),
            (records, "HELD_RECORDS", 4),
        ]:
            patch.setattr(module, name, value)
        yield


@contextlib.contextmanager
def slow_paths(head_rows):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rows, "HEAD_ROWS", head_rows)
        patch.setattr(rows, "FAST_BYTES", 2**40)
        yield


def outcome(content, options):
    """All that a user can see of a reading."""
    try:
        with warnings.catch_warnings(action="ignore"):
            data = unseen.read(io.BytesIO(content), **options)
    except (unseen.DataError, unseen.ParameterError) as error:
        return re.sub(r"[\d,]+(?= bytes|, and the limit)", "", str(error))
    table = units_of(data)
    cells = table and (
        table.unit_labels,
        table.feature_labels,
        table.to_sparse().toarray().tolist(),
        dict(table.metadata),
    )
    return data_json(data), data.reading.warnings, as_spectrum(data).counts, cells


@pytest.fixture(scope="session")
def read():
    """`unseen.read` on text or bytes. The fast paths must agree with the slow ones on any text."""

    def run(content, **options):
        content = content.encode() if isinstance(content, str) else content
        if (
            len(content) < 100_000
            and not content.startswith((b"\x89HDF", b"\xd0\xcf", b"BCF"))
            and b"xl/work" not in content
            and b"content.xml" not in content
        ):
            for head_rows in (2, 4):
                with slow_paths(head_rows):
                    expected = outcome(content, options)
                with fast_paths(head_rows):
                    assert outcome(content, options) == expected
        with warnings.catch_warnings(record=True, action="always") as given:
            data = unseen.read(io.BytesIO(content), **options)
        given = [str(w.message) for w in given if w.category is not ResourceWarning]
        assert given == list(data.reading.warnings)
        return data

    return run


@pytest.fixture(scope="session")
def held():
    """The set of features in each unit, by label."""

    def run(data):
        cells = data.to_sparse().toarray()
        return {
            unit: {
                feature for feature, found in zip(data.feature_labels, row, strict=True) if found
            }
            for unit, row in zip(data.unit_labels, cells, strict=True)
        }

    return run


@pytest.fixture
def small_blocks():
    with fast_paths(40):
        yield


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as running,
        distributed.Client(running, set_as_default=False) as client,
    ):
        yield client
