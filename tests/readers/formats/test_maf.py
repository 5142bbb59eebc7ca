import pytest

import unseen

MAF = """\
#version 2.4
Hugo_Symbol Chromosome Start_position Reference_Allele Tumor_Seq_Allele1 Tumor_Seq_Allele2 \
Tumor_Sample_Barcode FILTER
TP53 17 100 C C T s1 PASS
TP53 17 100 C T C s2 PASS
TP53 17 100 C C G s2 PASS
KRAS 12 200 - - AA s3 germline
Unknown 1 5 A A G s1 PASS
""".replace(" ", "\t")


def test_by_variant(read, held):
    assert held(read(MAF)) == {
        "s1": {"17:100:C:T", "1:5:A:G"},
        "s2": {"17:100:C:T", "17:100:C:G"},
        "s3": {"12:200:-:AA"},
    }


def test_by_gene_and_pass_only(read, held):
    assert held(read(MAF, by="gene")) == {"s1": {"TP53"}, "s2": {"TP53"}, "s3": {"KRAS"}}
    assert held(read(MAF, by="gene", pass_only=True))["s3"] == set()


def test_a_maf_without_positions_can_be_read_by_gene(read):
    text = "Hugo_Symbol\tTumor_Sample_Barcode\nTP53\ts1\nTP53\ts2\n"
    with pytest.raises(unseen.DataError, match="--by gene"):
        read(text)
    assert read(text, by="gene").spectrum.counts == {2: 1}


def test_one_build_under_two_names_is_not_mixed(read):
    header = "Tumor_Sample_Barcode NCBI_Build Chromosome Start_Position Reference_Allele "
    header += "Tumor_Seq_Allele2"
    text = f"{header}\ns1 hg19 chrM 5 A C\ns2 GRCh37 MT 5 A C\ns3 37 MT 5 A C\n".replace(" ", "\t")
    assert (read(text).spectrum.counts, read(text).reading.warnings) == ({3: 1}, ())
    mixed = read(text.replace("hg19", "GRCh38"))
    assert mixed.spectrum.counts == {1: 1, 2: 1}
    assert "several genome builds" in mixed.reading.warnings[0]
