import gzip
import io
import json

import numpy as np
import pytest
from scipy.sparse import csr_array

import unseen
from unseen.readers.sources import native

TABLE = [[0, 2.5, 0], [1, 1, 0], [0, 0, 0]]
EXPECTED = {"A": {"o2"}, "B": {"o1", "o2"}, "C": set()}


def document(**changes):
    return json.dumps(
        {
            "format": "Biological Observation Matrix 1.0.0",
            "type": "OTU table",
            "rows": [{"id": f"o{i}", "metadata": None} for i in (1, 2, 3)],
            "columns": [{"id": name, "metadata": {"depth": i}} for i, name in enumerate("ABC")],
            "matrix_type": "sparse",
            "shape": [3, 3],
            "data": [[0, 1, 2.5], [1, 0, 1], [1, 1, 1], [2, 2, 0]],
            **changes,
        }
    )


def hdf5(change=lambda root: None):
    h5py = pytest.importorskip("h5py")
    buffer, matrix = io.BytesIO(), csr_array(np.array(TABLE))
    with h5py.File(buffer, "w") as root:
        root.attrs["shape"] = (3, 3)
        root["observation/ids"], root["sample/ids"] = ["o1", "o2", "o3"], ["A", "B", "C"]
        root["sample/metadata/depth"] = [0, 1, 2]
        for name in ("data", "indices", "indptr"):
            root[f"observation/matrix/{name}"] = getattr(matrix, name)
        change(root)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "make",
    [
        document,
        lambda: document(matrix_type="dense", data=TABLE),
        hdf5,
        lambda: gzip.compress(hdf5()),
    ],
)
def test_json_and_hdf5(read, held, make):
    data = read(make(), drop=["Depth"])
    assert (held(data), data.metadata) == (EXPECTED, {"depth": ("0", "1", "2")})


def test_text(read, held):
    text = "# Constructed from biom file\n#OTU ID\tA\tB\tC\ttaxonomy\n"
    text += "o1\t0.0\t2.5\t0.0\tk__B; p__F\no2\t1.0\t1.0\t0.0\tk__B; p__\n"
    assert (held(read(text)), read(text).reading.format) == (EXPECTED, "biom")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shape": [10**12, 3]}, "lists 3 observations"),
        ({"data": [[0, 3, 1]]}, "outside"),
        ({"data": [[0, 1, -1]]}, "negative"),
        ({"data": [[0, 1]]}, "specification"),
        ({"rows": [1, 2, 3]}, "specification"),
    ],
)
def test_faults(read, changes, message):
    with pytest.raises(unseen.DataError, match=message):
        read(document(**changes))


def test_hdf5_that_declares_more_than_it_holds(read):
    def inflate(root):
        del root["observation/matrix/data"]
        root.create_dataset("observation/matrix/data", (10**11,), "f8", chunks=True)

    with pytest.raises(unseen.DataError, match="too many bytes"):
        read(hdf5(inflate))
    with pytest.raises(unseen.DataError, match="cut short"):
        read(hdf5()[:2000])


@pytest.mark.parametrize(
    "changes",
    [
        {"columns": [{"id": name, "metadata": ["gut", 3]} for name in "ABC"]},
        {"data": {"a": 1}},
        {"rows": 7},
    ],
)
def test_faults_are_told_in_our_own_words(read, changes):
    with pytest.raises(unseen.DataError, match=r"specification: [^()]*\. Export it again$"):
        read(document(**changes))


def test_hdf5_that_makes_its_library_hang(read, monkeypatch):
    monkeypatch.setattr(native, "SECONDS", 1)
    content = bytearray(hdf5())
    heap = content.index(b"GCOL")
    content[heap + 16 : heap + 32] = bytes(16)  # An object of no length, in the heap of the ids.
    with pytest.raises(unseen.DataError, match="cut short or damaged"):
        read(bytes(content))


def test_counts_of_reads(read):
    data = read(document(data=[[0, 1, 5], [1, 0, 1], [1, 1, 2]]), abundance=True)
    assert (data.spectrum.counts, data.nouns.units) == ({3: 1, 5: 1}, "reads")
    with pytest.raises(unseen.DataError, match=r"2\.5, which is not a number of individuals"):
        read(document(), abundance=True)
