import io
import warnings

import pytest

import unseen


@pytest.fixture(scope="session")
def read():
    """`unseen.read` on text or bytes. The warnings given must be those recorded."""

    def run(content, **options):
        stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True, action="always") as given:
            data = unseen.read(stream, **options)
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
def small_blocks(monkeypatch):
    """Make a file of a few kilobytes take the paths of a large one."""
    from unseen.readers import arrow, text, vcf

    monkeypatch.setattr(text.Text.block, "__defaults__", (1500,))
    monkeypatch.setattr(text.Text.blocks, "__defaults__", (1500,))
    monkeypatch.setattr(arrow, "_BLOCK_BYTES", 1500)
    monkeypatch.setattr(vcf, "_BLOCK_BYTES", 1500)
