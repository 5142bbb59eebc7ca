"""Write one input of the reading benchmark: `python readers_inputs.py KIND SCALE PATH`.

Each file repeats one seeded random tile, which costs a reader the same as fresh rows would and
takes seconds to write.
"""

import functools
import struct
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np

GENOMES, GENES = 2_000, 50_000
SAMPLES, SITES = 2_500, 100_000
BIOBANK_SAMPLES = 500_000
RECORDS = 10_000_000
TILE_ROWS = 2_000
TILE_RECORDS = 1_000_000

VCF_HEADER = """\
##fileformat=VCFv4.2
##contig=<ID=1>
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
##FORMAT=<ID=DP,Number=1,Type=Integer,Description="Depth">
##FORMAT=<ID=GQ,Number=1,Type=Integer,Description="Quality">
#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t"""


def rtab(file, scale, rng):
    """A pangenome with a tenth of its genes in the core and most of the rest rare."""
    shares = np.where(rng.random(TILE_ROWS) < 0.1, 0.99, rng.beta(0.15, 3, TILE_ROWS))
    cells = np.full((TILE_ROWS, GENOMES, 2), ord("\t"), np.uint8)
    cells[:, :, 1] = ord("0") + (rng.random((TILE_ROWS, GENOMES)) < shares[:, None])
    rows = [row.tobytes() for row in cells]
    file.write("\t".join(["Gene", *(f"genome{i}" for i in range(GENOMES))]).encode() + b"\n")
    for gene in range(int(GENES * scale)):
        file.write(b"group_%d%b\n" % (gene, rows[gene % TILE_ROWS]))


def otu(file, scale, rng):
    """Counts of reads in 1,000 samples, with about 6% of the cells filled."""
    shares = rng.beta(0.15, 2.4, (TILE_ROWS, 1))
    counts = np.ceil(rng.lognormal(1.5, 1.5, (TILE_ROWS, 1000))).astype(int)
    rows = [
        "\t".join(map(str, row)) for row in (counts * (rng.random(counts.shape) < shares)).tolist()
    ]
    file.write("\t".join(["OTU", *(f"sample{i}" for i in range(1000))]).encode() + b"\n")
    for i in range(int(GENES * scale)):
        file.write(f"{rng.bytes(16).hex()}\t{rows[i % TILE_ROWS]}\n".encode())


def long(file, scale, rng, *, are_new=True, notes=0):
    """Plots of 500 records each, from 100,000 species of very unequal abundance."""
    species = (100_000 * rng.random(TILE_RECORDS) ** 4).astype(int).tolist()
    counts = rng.integers(1, 20, TILE_RECORDS).tolist()
    ends = [b",\n" if notes else b"\n"] * TILE_RECORDS
    for i in rng.integers(TILE_RECORDS, size=notes):
        ends[i] = b',"wet,\nand windy"\n'
    tile = b"".join(
        b"plot@%d,Genus species%d,%d%b" % (i // 500, species[i], counts[i], ends[i])
        for i in range(TILE_RECORDS)
    )
    file.write(b"plot,species,count%b\n" % (b",notes" * bool(notes)))
    for copy in range(max(round(RECORDS * scale) // TILE_RECORDS, 1)):
        file.write(tile.replace(b"@", b"%02d-" % (copy * are_new)))


def gbif(file, scale, rng):
    """Events of 50 records in 50 columns, with accents and stray quotation marks in the text."""
    size = TILE_RECORDS // 10
    names = "gbifID datasetKey eventID scientificName occurrenceStatus individualCount locality"
    others = [f"term{j}" for j in range(43)]
    species, counts = (20_000 * rng.random(size) ** 4).astype(int), rng.integers(1, 20, size)
    lines = []
    for i in range(size):
        event = i // 50
        rest = (("", f"{event % 97}", "Plantae", f"{i * 7 % 10**5}", "")[j % 5] for j in range(43))
        record = (
            f"@{i}\t4fa7b334-ce0d\tE@{event}\tGenus species{species[i]} L.\tPRESENT\t{counts[i]}"
        )
        lines.append("\t".join([record, f"Tromsø, 69°39'{event % 60}\"N", *rest]) + "\n")
    tile = "".join(lines).encode()
    file.write("\t".join([*names.split(), *others]).encode() + b"\n")
    for copy in range(max(int(RECORDS * scale) // size, 1)):
        file.write(tile.replace(b"@", b"%03d" % copy))


TABLES = {
    "rtab": rtab,
    "otu": otu,
    "long": long,
    "long-notes": functools.partial(long, notes=5),
    "long-repeated": functools.partial(long, are_new=False),
    "gbif": gbif,
}


def vcf_tile(rng, n_samples, n_sites, *, with_depth):
    """Allele frequencies have density 1/x; 2% of sites have two ALT alleles, 0.2% of calls none."""
    header = VCF_HEADER + "\t".join(f"sample{i}" for i in range(n_samples)) + "\n"
    calls = np.array([f"{a}|{b}" for a in range(3) for b in range(3)] + ["./."], object)
    depths = np.array([f":{dp}:{gq}" for dp in range(5, 55) for gq in range(20, 100)], object)
    lines = []
    for site in range(n_sites):
        n_alternates = 1 + (rng.random() < 0.02)
        alleles = rng.random((2, n_samples)) < (2 * n_samples) ** -rng.random()
        alleles = alleles * rng.integers(1, n_alternates + 1, (2, n_samples))
        fields = calls[np.where(rng.random(n_samples) < 0.002, -1, 3 * alleles[0] + alleles[1])]
        if with_depth:
            fields = fields + rng.choice(depths, n_samples)
        fixed = f"1\t{site + 1}\t.\tA\t{'C,G'[: 2 * n_alternates - 1]}\t.\tPASS\t.\t"
        lines.append(fixed + "\t".join(["GT:DP:GQ" if with_depth else "GT", *fields]) + "\n")
    return header.encode(), "".join(lines).encode()


def as_bcf(header, records):
    command = ["bcftools", "view", "--no-version", "-Ou"]
    data = subprocess.run(command, input=header + records, capture_output=True, check=True).stdout
    start = 9 + struct.unpack_from("<I", data, 5)[0]
    return data[:start], data[start:]


def bgzf_block(data):
    packed = zlib.compress(data, wbits=-15)
    start = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0" + struct.pack("<H", len(packed) + 25)
    return start + packed + struct.pack("<II", zlib.crc32(data), len(data))


def bgzf(data):
    return b"".join(bgzf_block(data[i : i + 0xFF00]) for i in range(0, len(data), 0xFF00))


def variants(file, scale, rng, kind):
    """Every kind of file holds the same number of calls."""
    n_samples = BIOBANK_SAMPLES if kind.endswith("-biobank") else SAMPLES
    parts = vcf_tile(
        rng, n_samples, TILE_ROWS * SAMPLES // n_samples, with_depth=kind.endswith("-depth")
    )
    header, tile = map(bgzf, as_bcf(*parts) if kind.startswith("bcf") else parts)
    file.write(header)
    file.writelines([tile] * max(int(SITES * scale) // TILE_ROWS, 1))
    file.write(bgzf_block(b""))


def bed(file, scale, rng):
    """10,000 samples and 800,000 variants like those of the VCF, with its .bim and .fam."""
    n, copies = 10_000, max(int(800_000 * scale) // TILE_ROWS, 1)
    alleles = rng.binomial(2, (2 * n) ** -rng.random((TILE_ROWS, 1)), (TILE_ROWS, n))
    codes = np.where(rng.random(alleles.shape) < 0.002, 1, np.array([3, 2, 0])[alleles])
    tile = (codes.reshape(TILE_ROWS, -1, 4) << np.arange(0, 8, 2)).sum(axis=2).astype(np.uint8)
    file.writelines([b"\x6c\x1b\x01", *[tile.tobytes()] * copies])
    lines = (f"1\trs{i}\t0\t{i + 1}\tC\tA\n" for i in range(copies * TILE_ROWS))
    Path(f"{file.name}.bim").write_text("".join(lines))
    Path(f"{file.name}.fam").write_text("".join(f"0 sample{i} 0 0 0 -9\n" for i in range(n)))


def main(kind, scale, path):
    rng = np.random.default_rng(1)
    with open(path, "wb") as file:  # noqa: PTH123
        if kind in TABLES:
            TABLES[kind](file, float(scale), rng)
        elif kind == "bed":
            bed(file, float(scale), rng)
        else:
            variants(file, float(scale), rng, kind)


if __name__ == "__main__":
    main(*sys.argv[1:])
