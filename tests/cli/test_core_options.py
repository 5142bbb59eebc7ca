import numpy as np
import pandas as pd
import pytest
from surveys import run, run_json

import unseen


@pytest.fixture
def genes(tmp_path):
    rng = np.random.default_rng(1)
    table = rng.random((2000, 20)) > rng.beta(0.08, 1.5, (2000, 1))
    table[::10, 7] = False
    frame = pd.DataFrame(table.astype(int)).add_prefix("strain").rename(index="gene{}".format)
    frame.to_csv(tmp_path / "genes.Rtab", sep="\t", index_label="Gene")
    return tmp_path / "genes.Rtab"


def test_a_streamed_file_a_saved_spectrum_and_the_matrix_give_one_core(genes, tmp_path):
    run("inspect", genes, "-o", tmp_path / "saved.json")
    found = run_json("estimate", genes, "--core", "--more", 30)
    assert (
        run_json("estimate", tmp_path / "saved.json", "--core", "--more", 30)["core"]
        == found["core"]
    )
    posterior = unseen.fit(unseen.read(genes, keep_matrix=True))
    for key, share in (("strict", 1), ("soft", 0.95)):
        assert found["core"][key][0]["median"] == posterior.core(30, share=share).median()
    assert [unit["label"] for unit in found["core"]["outliers"]] == ["strain7"]
    assert any("strain7" in text for text in found["warnings"])


def test_the_answer_is_for_the_population_if_there_is_one(genes):
    text = " ".join(run("estimate", genes, "--core", "--population", 50).stdout.split())
    median = unseen.fit(unseen.read(genes)).core(30).median()
    assert f"In all 50, about {median:,} would be in every one" in text


def test_the_curve_gains_the_cores(genes, tmp_path):
    asked = ("curve", genes, "--core-share", 0.9, "--points", 6, "--up-to", 40)
    last = run_json(*asked, "-o", tmp_path / "core.svg")["curve"][-1]
    posterior = unseen.fit(unseen.read(genes))
    assert last["core_median"] == posterior.core(20).median()
    assert last["soft_core_median"] == posterior.core(20, share=0.9).median()
    assert b"Soft core (90%)" in (tmp_path / "core.svg").read_bytes()


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["estimate", "--example", "bci", "--core-share", 95], "at most 1, as in 0.95"),
        (["estimate", "--example", "spiders", "--core"], "Read the table as presences"),
        (["estimate", "--example", "spiders", "--core", "--each"], "--core does not go with"),
        (["curve", "--example", "bci", "--core", "--kind", "hill"], "is classical"),
    ],
)
def test_bad_requests_say_why(args, message):
    result = run(*args)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
