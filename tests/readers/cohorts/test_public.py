"""The block scan, PLINK's files and files of sites, against the genotypes that were written."""

import io
import re
import shutil
import subprocess
from collections import Counter

import numpy as np
import pytest

import unseen
from unseen.readers.cohorts import plain, plink, vcf
from unseen.readers.sources import limits

pytestmark = pytest.mark.filterwarnings("ignore::unseen.UnseenWarning")
COLUMNS = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"


def cohort(n, seed=0, *, most_alleles=1, chromosome="1", missing=0.02):
    """A VCF, and its calls by site, sample and copy."""
    rng = np.random.default_rng(seed)
    alleles = rng.integers(1, most_alleles + 1, 300)
    calls = rng.random((300, n, 2)) < (2.0 * n) ** -rng.random((300, 1, 1))
    calls = calls * rng.integers(1, alleles[:, None, None] + 1, calls.shape)
    calls[rng.random((300, n)) < missing] = -1
    lines = [
        f"##fileformat=VCFv4.2\n##contig=<ID={chromosome}>",
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="">',
        "\t".join([COLUMNS, "FORMAT", *(f"sample{i}" for i in range(n))]),
    ]
    for position, (k, row) in enumerate(zip(alleles, calls.tolist(), strict=True), 1):
        text = "\t".join(f"{a}|{b}" for a, b in row).replace("-1", ".")
        lines.append(
            f"{chromosome}\t{position}\t.\tA\t{'C,G'[: 2 * k - 1]}\t.\tPASS\t.\tGT\t{text}"
        )
    return "\n".join(lines) + "\n", calls


def carriers(calls):
    return unseen.Incidence(np.vstack([(calls == a).any(axis=2) for a in (1, 2)]).T).spectrum


def whole(data):
    """A spectrum, with what it knows of each sample."""
    spectrum = getattr(data, "spectrum", data)
    per_unit = spectrum.singletons_per_unit, spectrum.sole_absences_per_unit
    return spectrum.n_units, dict(spectrum.counts), *(each.tolist() for each in per_unit)


def run(*command, **options):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    return subprocess.run(command, check=True, capture_output=True, **options).stdout


@pytest.fixture
def no_matrix(monkeypatch):
    """Small files then take the paths of large ones."""
    monkeypatch.setattr(limits, "KEPT_FEATURES", 3)
    monkeypatch.setattr(vcf, "_BLOCK_BYTES", 3000)
    monkeypatch.setattr(plain, "_CACHED_BYTES", 700)
    monkeypatch.setattr(plink, "_BLOCK_CALLS", 400)
    monkeypatch.setattr(plink, "_CACHED_BYTES", 100)
    monkeypatch.setattr(plink, "_TASK_BYTES", 500)


def told(text, **options):
    try:
        data = unseen.read(io.BytesIO(text.encode()), **options)
    except unseen.DataError as error:
        return str(error)
    return whole(data), data.reading.notes, data.reading.warnings


@pytest.mark.parametrize("n", [2, 7, 64, 65])
def test_the_block_scan_counts_what_was_written(no_matrix, small_blocks, monkeypatch, n):
    text, calls = cohort(n, n, most_alleles=2)
    scanned, scan = [], plain._carriers
    monkeypatch.setattr(plain, "_carriers", lambda *a: scanned.append(a[1].size) or scan(*a))
    assert told(text)[0] == whole(carriers(calls))
    assert sum(scanned) > 50


@pytest.mark.parametrize("pass_only", [False, True])
def test_the_block_scan_says_what_the_other_reader_says(
    no_matrix, small_blocks, monkeypatch, pass_only
):
    rng, lines = np.random.default_rng(1), cohort(5)[0].splitlines(keepends=True)
    changes = [
        lambda line: line.replace("PASS", "q10"),
        lambda line: line.replace("|", "/"),
        lambda line: line.replace("0|0", "./1", 1),
        lambda line: line.replace("0|0", "0|2", 1),
        lambda line: line.replace("0|0", "0\t0", 1),
        lambda line: line.replace("0|0", "0", 1),
        lambda line: line.replace("\tC\t", "\t*\t"),
        lambda line: line.replace("\tC\t", "\t.\t"),
        lambda line: line.replace("\n", "\r\n"),
        lambda line: line.replace("\tGT\t", "\tDP\t"),
        lambda line: line * 2,
        lambda line: line + line.replace("\tC\t", "\tC,G\t") + line,
        lambda line: "2" + line,
        lambda line: line[:-20] + "0\t1\t0\t0\t1" + "\n" * 11,  # As long as a plain line.
    ]
    for change in changes:
        changed = set(rng.integers(30, len(lines), 12).tolist())
        text = "".join(change(line) if i in changed else line for i, line in enumerate(lines))
        with monkeypatch.context() as patch:
            patch.setattr(plain, "add", lambda *_: None)
            expected = told(text, pass_only=pass_only)
        assert told(text, pass_only=pass_only) == expected


def as_plink(folder, text, kind, name="calls"):
    (folder / f"{name}.vcf").write_text(text)
    run("plink2", "--vcf", f"{name}.vcf", f"--make-{kind}", "--out", name, cwd=folder)
    return folder / f"{name}.{kind}"


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize(
    ("kind", "n"), [("bed", 2), ("bed", 31), ("bed", 32), ("bed", 69), ("pgen", 31)]
)
def test_plink_gives_what_the_vcf_gives(request, tmp_path, held, kind, n, is_large):
    if is_large:
        request.getfixturevalue("no_matrix")
    text, calls = cohort(n, n, most_alleles=1 + (kind == "pgen"))
    data = unseen.read(as_plink(tmp_path, text, kind))
    assert whole(data) == whole(carriers(calls))
    assert f"Missing calls, counted as absent: {(calls[..., 0] < 0).sum()}." in data.reading.notes
    assert ("first allele of the .bim" in " ".join(data.reading.notes)) == (kind == "bed")
    assert isinstance(data, unseen.Spectrum) == is_large
    if not is_large:
        assert held(data) == held(unseen.read(tmp_path / "calls.vcf"))


@pytest.mark.parametrize(
    ("kind", "ending", "kept", "message"),
    [
        ("bed", "bim", None, r"calls\.bim is missing"),
        ("bed", "fam", None, r"calls\.fam is missing"),
        ("bed", "bed", 0.9, "cut short"),
        ("bed", "bim", 0.5, "cut short"),
        ("bed", "fam", 0.5, "cut short"),
        ("pgen", "pvar", None, r"calls\.pvar is missing"),
        ("pgen", "pgen", 0.9, "cut short"),
        ("pgen", "pvar", 0.5, "cut short"),
        ("pgen", "psam", 0.5, "cut short"),
    ],
)
def test_a_missing_or_short_file_of_plink_is_named(tmp_path, kind, ending, kept, message):
    path = as_plink(tmp_path, cohort(30)[0], kind)
    content = (harmed := path.with_suffix(f".{ending}")).read_bytes()
    harmed.unlink()
    if kept:
        harmed.write_bytes(content[: int(kept * len(content))])
    with pytest.raises(unseen.DataError, match=message):
        unseen.read(path)


def test_the_list_of_variants_points_to_the_genotypes(tmp_path):
    with pytest.raises(unseen.DataError, match=r"Give calls\.bed"):
        unseen.read(as_plink(tmp_path, cohort(5)[0], "bed").with_suffix(".bim"))


def test_plink_and_vcf_add_up_over_workers(tmp_path, cluster):
    texts, calls = zip(*(cohort(9, k, chromosome=str(k)) for k in (1, 2, 3)), strict=True)
    paths = [as_plink(tmp_path, texts[0], "bed", "a"), as_plink(tmp_path, texts[1], "pgen", "b")]
    (tmp_path / "c.vcf").write_text(texts[2])
    for where in ({"workers": 2}, {"scheduler": cluster.scheduler.address}):
        data = unseen.read([*paths, tmp_path / "c.vcf"], **where)
        assert whole(data) == whole(carriers(np.vstack(calls)))


def as_sites(text, tags, kind="v", *more):
    filled = run("bcftools", "+fill-tags", "-", "-Ou", "--", "-t", tags, *more, input=text.encode())
    return run("bcftools", "view", "-G", f"-O{kind}", input=filled)


@pytest.mark.parametrize("kind", ["v", "z", "b"])
def test_sites_give_the_carriers_of_the_genotypes(kind):
    text, calls = cohort(80, most_alleles=2, missing=0.005)
    data = unseen.read(io.BytesIO(as_sites(text, "AC,AN,AC_Hom", kind)))
    assert (data.n_units, data.counts, data.nouns.units) == (80, carriers(calls).counts, "samples")


def test_without_homozygotes_the_units_are_chromosomes():
    text, calls = cohort(40, missing=0)
    data = unseen.read(io.BytesIO(as_sites(text, "AC,AN")))
    assert dict(data.counts) == Counter(x for x in calls.sum(axis=(1, 2)).tolist() if x)
    assert (data.n_units, data.nouns.units) == (80, "chromosomes")
    assert "the units are chromosomes" in data.reading.summary


def test_a_population_is_picked_by_its_count(tmp_path):
    text, calls = cohort(40, missing=0)
    (groups := tmp_path / "groups").write_text("".join(f"sample{i} afr\n" for i in range(15)))
    content = as_sites(text, "AC,AN,AC_Hom", "v", "-S", groups)
    data = unseen.read(io.BytesIO(content), count_column="AC_afr")
    assert (data.n_units, data.counts) == (15, carriers(calls[:, :15]).counts)
    with pytest.raises(unseen.DataError, match=r"no AC_eur.*AC_afr"):
        unseen.read(io.BytesIO(content), count_column="AC_eur")


def gnomad(*records):
    lines = (
        f"{where}\t{i}\t.\tA\tC\t.\tPASS\tAC_raw=9;AC={ac};AN={an};nhomalt={hom}\n"
        for i, (where, ac, an, hom) in enumerate(records, 1)
    )
    return f"##fileformat=VCFv4.2\n{COLUMNS}\n" + "".join(lines)


def test_thin_sites_and_sex_chromosomes_do_not_pass_for_rare_variants(read):
    called = [("chr1", 1, 200, 0), ("chr1", 2, 196, 1), ("chr1", 7, 180, 2), ("chr1", 0, 200, 0)]
    data = read(gnomad(*called, ("chr1", 1, 178, 0), ("chrX", 1, 200, 0), ("chrY", 1, 50, 0)))
    assert (data.n_units, dict(data.counts)) == (100, {1: 2, 5: 1})
    assert [re.findall(r"under 90%|sex|\d+\.$", note) for note in data.reading.notes] == [
        ["under 90%", "1."],
        ["sex", "2."],
    ]
    assert "well-called sites only" in data.reading.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (gnomad(("1", 1, 20, 0), ("1", 3, 20, 2)), "line 4 has counts that contradict"),
        (gnomad(("1", 1, 20, 0), ("1", 3, 20, 1))[:-45], "line 4 is cut short"),
        (gnomad(("1", 1, 20, 0)).replace("AN=20;", ""), "has AC but no AN"),
    ],
)
def test_faults_in_a_file_of_sites(read, text, message):
    with pytest.raises(unseen.DataError, match=message):
        read(text)


def test_files_of_sites_add_up_though_their_calls_differ(tmp_path):
    files = [[("1", 1, 196, 0), ("1", 4, 190, 1)], [("2", 1, 200, 0)], [("X", 1, 150, 0)]]
    paths = [tmp_path / f"{k}.vcf" for k in range(3)]
    for path, records in zip(paths, files, strict=True):
        path.write_text(gnomad(*records))
    for order in (paths, paths[::-1]):
        data = unseen.read(order, workers=2)
        assert (data.n_units, dict(data.counts)) == (100, {1: 2, 3: 1})
    paths[1].write_text(gnomad(("2", 1, 20, 0)))
    with pytest.raises(unseen.DataError, match="units"):
        unseen.read(paths)
