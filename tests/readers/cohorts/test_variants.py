"""VCF and BCF, against the genotypes that were written and against htslib."""

import re
import shutil
import subprocess
import tracemalloc

import numpy as np
import pytest

import unseen
from unseen.readers.cohorts import parts
from unseen.readers.sources import limits

SAMPLES = [f"s{i}" for i in range(7)]
HEADER = (
    "##fileformat=VCFv4.3\n##contig=<ID=1>\n##contig=<ID=X>\n"
    '##FILTER=<ID=q10,Description="Low, ID=GT">\n'
    '##INFO=<ID=DP,Number=1,Type=Integer,Description="">\n'
    '##FORMAT=<ID=DP,Number=1,Type=Integer,Description="">\n'
    '##FORMAT=<ID=GT,Number=1,Type=String,Description="">\n'
    + "\t".join(["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *SAMPLES])
    + "\n"
)
ALTERNATES = ["C", "*", "<DEL>", "G]1:9]", *("T" * k for k in range(1, 140))]


def random_vcf(seed, *, irregular):
    """The text, the features of each sample with and without filtering, and the missing calls."""
    rng = np.random.default_rng(seed)
    lines, n_missing = [], 0
    held = {passed: {sample: set() for sample in SAMPLES} for passed in (False, True)}
    for position in range(1, 150):
        n_alternates = rng.choice([0, 1, 1, 2, 4, 12, 140] if irregular else [1, 1, 2])
        keys = rng.choice(["GT", "GT", "GT:DP", "DP"]) if irregular else ["GT", "GT:DP"][seed % 2]
        ploidies = [[2], [2], [1], [1, 2], [1, 2, 3, 6]][rng.integers(5) * irregular]
        status, chromosome = rng.choice(["PASS", ".", "q10"]), "1X"[position > 100]
        fields = []
        for sample in SAMPLES:
            alleles = rng.choice(
                [-1, 0, 0, 0, 0, 0, rng.integers(n_alternates + 1)], rng.choice(ploidies)
            )
            call = rng.choice(["/", "|"]).join("." if a < 0 else str(a) for a in alleles)
            fields.append(
                {"GT": call, "DP": "11", "GT:DP": call + rng.choice(["", ":1", ":300"])}[keys]
            )
            if keys != "DP":
                n_missing += min(alleles) < 0
                found = {f"{chromosome}:{position}:A:{ALTERNATES[a - 1]}" for a in alleles if a > 0}
                held[False][sample] |= found
                held[True][sample] |= found if status != "q10" else set()
        alternates = ",".join(ALTERNATES[:n_alternates]) or "."
        lines.append(
            "\t".join(
                [
                    chromosome,
                    str(position),
                    ".",
                    "A",
                    alternates,
                    ".",
                    status,
                    "DP=9",
                    keys,
                    *fields,
                ]
            )
        )
    return HEADER + "\n".join(lines) + "\n", held, n_missing


def converted(text, kind):
    if not shutil.which("bcftools"):
        pytest.skip("bcftools is not installed")
    return subprocess.check_output(["bcftools", "view", f"-O{kind}"], input=text.encode())


@pytest.mark.parametrize("kind", ["text", "z", "b", "u"])
@pytest.mark.parametrize(("seed", "irregular"), [(0, False), (1, False), (2, True), (3, True)])
def test_genotypes_are_those_written(read, held, small_blocks, seed, irregular, kind):
    text, expected, n_missing = random_vcf(seed, irregular=irregular)
    content = text if kind == "text" else converted(text, kind)
    data = read(content)
    assert held(data) == expected[False]
    assert f"Missing calls, counted as absent: {n_missing}." in data.reading.notes
    assert held(read(content, pass_only=True)) == expected[True]


@pytest.mark.parametrize("seed", [4, 5])
def test_irregular_records_agree_with_htslib(held, tmp_path, seed):
    cyvcf2 = pytest.importorskip("cyvcf2")
    path = tmp_path / "calls.vcf"
    path.write_text(random_vcf(seed, irregular=True)[0])
    expected = {sample: set() for sample in SAMPLES}
    for record in cyvcf2.VCF(str(path)):
        for sample, call in zip(
            SAMPLES, record.genotypes if "GT" in record.FORMAT else (), strict=False
        ):
            alleles = [record.ALT[allele - 1] for allele in call[:-1] if allele > 0]
            expected[sample] |= {f"{record.CHROM}:{record.POS}:A:{allele}" for allele in alleles}
    assert held(unseen.read(path)) == expected


def record(calls, keys="GT", position=5):
    return f"1\t{position}\t.\tA\tC\t.\t.\t.\t{keys}\t" + calls.replace(" ", "\t") + "\n"


@pytest.mark.parametrize(
    "line",
    [
        record("|0|1 /0/0 0 0 0 0 0"),
        record("3:0/1 3:0/0 3 3 3 3 3", "DP:GT"),
        record("0/1 0/0 0/0 0/0 0/0 0/0 0/0 ").replace("\n", "\r\n\n"),
        record("1 0/0/0 0/0 0/0 0/0 0/0 0/0"),
    ],
)
def test_unusual_records(read, held, line):
    assert held(read(HEADER + line)) == {s: {"1:5:A:C"} if s == "s0" else set() for s in SAMPLES}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + record("0/1 0/0"), r"line 9 \(1:5\) has 2 samples, but the header names 7"),
        (HEADER + record("0/1 " * 8), "has 8 samples"),
        (HEADER + record("0/0 " * 6 + "0/2"), "1:5 has a genotype with allele 2"),
        (HEADER + record("0/0 " * 6 + "0/"), "'0/' for sample 7"),
        (HEADER + record("0/0 " * 6 + "A/T"), "'A/T' for sample 7"),
        (HEADER + record("3 " * 7, "DP"), "no record has a GT field"),
        (HEADER + "1\t5\t.\tA", "line 9 ends before its samples"),
        (HEADER + HEADER, "second header"),
        (HEADER[:60], "#CHROM"),
        (HEADER.replace("s1", "s0"), "s0 is there twice"),
        (HEADER.split("\tFORMAT")[0], "no samples"),
    ],
    ids=range(11),
)
def test_faults_are_placed(read, text, message):
    with pytest.raises(unseen.DataError, match=message):
        read(text)


def test_a_repeated_record_is_reported(read):
    assert "repeat an earlier variant" in read(HEADER + 2 * record("0/1 " * 7)).reading.warnings[0]


@pytest.mark.parametrize(("kind", "cut"), [("z", 28), ("b", 28), ("b", 100), ("u", 3)])
def test_truncation_is_found_even_between_blocks(read, kind, cut):
    with pytest.raises(unseen.DataError, match="cut short"):
        read(converted(random_vcf(0, irregular=False)[0], kind)[:-cut])


def test_a_large_file_is_counted_in_parts(tmp_path, monkeypatch):
    if not shutil.which("bgzip"):
        pytest.skip("bgzip is not installed")
    records = random_vcf(2, irregular=True)[0].removeprefix(HEADER)
    text = HEADER + "".join(re.sub("(?m)^[1X]", f"c{k}", records) for k in range(12))
    path = tmp_path / "calls.vcf.gz"

    def write(text):
        path.write_bytes(subprocess.check_output(["bgzip", "-c"], input=text.encode()))

    write(text)
    monkeypatch.setattr(limits, "KEPT_FEATURES", 10)
    whole = unseen.read(path, workers=1)
    counts = []
    monkeypatch.setattr(parts, "LEAST_BYTES", 1000)
    monkeypatch.setattr(
        parts, "count", lambda *given, count=parts.count: counts.append(count(*given)) or counts[0]
    )
    split = unseen.read(path, workers=3)
    assert len(counts[0]) == 3
    assert split == whole
    assert (split.reading.notes, split.reading.warnings) == (
        whole.reading.notes,
        whole.reading.warnings,
    )
    assert list(split.sole_absences_per_unit) == list(whole.sole_absences_per_unit)
    counts.clear()
    write(text + record("0/1"))
    with pytest.raises(unseen.DataError, match=f"line {text.count(chr(10)) + 1:,} "):
        unseen.read(path, workers=2)


def test_damaged_bcf_raises_only_our_errors(read):
    content = converted(HEADER + record("0/1:3 " * 7, "GT:DP") + record("1 " * 7, position=6), "u")
    refused = 0
    for at in range(len(content) - 125, len(content)):
        for byte in (b"\0", b"\xf7"):
            try:
                assert read(content[:at] + byte + content[at + 1 :]).n_units == len(SAMPLES)
            except unseen.DataError:
                refused += 1
    assert refused


def test_a_large_file_streams_in_flat_memory(read, tmp_path, monkeypatch):
    text, expected, _ = random_vcf(1, irregular=False)
    monkeypatch.setattr(limits, "KEPT_FEATURES", 10)
    assert read(text) == unseen.Incidence.from_lists(expected[False]).spectrum
    header = HEADER[:-1] + "".join(f"\tt{i}" for i in range(2000)) + "\n"
    calls, peaks = "0/1 " + "0/0 " * 2006, []
    for size in (500, 2500):
        path = tmp_path / "large.vcf"
        path.write_text(header + "".join(record(calls, position=i) for i in range(size)))
        tracemalloc.start()
        data = unseen.read(path)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert data.singletons_per_unit[0] == size
    assert peaks[1] < 1.2 * peaks[0]
