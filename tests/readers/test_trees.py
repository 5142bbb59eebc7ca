import gzip
import io
import zipfile
from types import SimpleNamespace

import dendropy
import pytest

import unseen
from unseen.readers.trees import read_tree

PLAIN = "((a:1,b:2):4,c:8);"
NEXUS = """#NEXUS
[ tree fake = (x,y); ]
BEGIN TAXA; DIMENSIONS NTAX=3; TAXLABELS a b c; END;
Begin trees;
  {}
  tree * 'my tree' [&lnP=-1] = [&R] ((1[&h={{1,2}}]:1,2:[&rate=3]2)[&p=1]:4,
  3:8);
End;
"""


def parts(tree):
    return list(tree.names), tree.parents.tolist(), tree.lengths.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "[&R] ((a:1, b:2)0.95:4,\r\n c:8)root;\n",
        "((a:1e0,'b':2.0)'100/1 (x)':4[99],c:8):0.0",
        "((a:1[&&NHX:S=x],b:2)Clade_A:4,c:8);((a:1,c:2):4,b:8);",
        NEXUS.format(""),
        NEXUS.format("Translate 1 a, 2 'b',\n 3 c\n;"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_ways_to_write_one_tree(text, encoding, tmp_path):
    (path := tmp_path / "a.tre.gz").write_bytes(gzip.compress(text.encode(encoding)))
    assert parts(read_tree(path)) == (["a", "b", "c"], [-1, 0, 1, 1, 0], [0, 4, 1, 2, 8])


def test_a_qiime_archive(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "tree.qza", "w") as archive:
        for name in ("metadata.yaml", "VERSION", "provenance/action/action.yaml"):
            archive.writestr(f"0f1e/{name}", "type: Phylogeny[Rooted]")
        archive.writestr("0f1e/data/tree.nwk", PLAIN)
    assert parts(read_tree(path)) == parts(read_tree(PLAIN))


def test_objects_that_write_themselves():
    others = dendropy.Tree.get(data=PLAIN, schema="newick"), SimpleNamespace(newick=PLAIN)
    for source in (*others, io.BytesIO(PLAIN.encode())):
        assert parts(read_tree(source)) == parts(read_tree(PLAIN))
    with pytest.raises(unseen.ParameterError, match="writes itself as Newick; got int"):
        read_tree(3)


@pytest.mark.long
def test_the_trees_that_r_saved(shared):
    folder = shared / "data" / "trees"
    for saved, name in (("acacia.rda", "acacia"), ("GlobalPatterns.RData", "globalpatterns")):
        data = unseen.read(folder / f"{name}.csv.gz")
        fits = (unseen.fit(data, tree=folder / file) for file in (saved, f"{name}.nwk"))
        ours, theirs = (fit.spectrum.n_features for fit in fits)
        assert ours == pytest.approx(theirs, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("((a,b),c);", "no branch lengths"),
        ("((a:1,b:-0.2):4,c:8);", "negative .* such as -0.2"),
        ("((a:1,b:2):4,a:8);", "tips that repeat: a"),
        ("((a:1,b:2):4,c:8", "cut short"),
        ("((a:1,b:2):4,c:8));", "brackets do not match"),
        ("(a:1,b:2),c:8;", "brackets do not match"),
        ("((a:1,'b:2):4,c:8);", "never closed"),
        ("((a:x:1,b:2):4,c:8);", "'x' where a branch's length should be"),
        ("plot,oak\nA,1\n", "holds no tree"),
        ("#NEXUS\nbegin data; end;", "holds no tree"),
    ],
)
def test_a_bad_tree_is_refused_by_name(text, message, tmp_path):
    (path := tmp_path / "bad.nwk").write_text(text)
    with pytest.raises(unseen.DataError, match=f"bad.nwk: .*{message}"):
        read_tree(path)
