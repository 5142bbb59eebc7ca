"""Tools whose headers say what their columns hold."""

import pytest

import unseen


def tabs(text):
    return text.replace("|", "\n").replace(",", "\t").replace("~", "|")


@pytest.mark.parametrize(
    ("format", "text"),
    [
        (
            "humann",
            "# Gene Family HUMAnN v4.0.0.alpha.1 Adjusted CPMs,A,B|READS_UNMAPPED,9,9|"
            "UniRef90_unknown,3,3|UniRef90_unknown~unclassified,3,3|K1,2,1|K1~g__G.s__a,2,1|K2,0,4",
        ),
        (
            "abricate",
            "#FILE,SEQUENCE,START,END,GENE,COVERAGE,COVERAGE_MAP,GAPS,ACCESSION|"
            "A,c1,1,9,bla,1-9/9,=,0/0,N1|B,c1,1,9,bla,1-9/9,=,0/0,N2|B,c2,1,9,tet,1-9/9,=,0/0,N3",
        ),
        ("abricate", "#FILE,NUM_FOUND,bla,tet|A,1,100.00;98.46,.|B,2,99.10,100.00"),
        (
            "anvio",
            "unique_id,gene_cluster_id,bin_name,genome_name,gene_callers_id,num_genes_in_gene_cluster|"
            "1,GC_1,core,A,5,3|2,GC_1,core,A,6,3|3,GC_1,core,B,5,3|4,GC_2,,B,9,1",
        ),
        (
            "inaturalist",
            "id,plot,quality_grade,scientific_name|1,A,research,Poa|2,B,casual,Poa|3,B,casual,Ulmus",
        ),
        (
            "airr",
            "repertoire_id,v_call,j_call,junction,clone_id|A,V1*01,J1,TGT,1|B,V1*02,J1,TGT,2|"
            "B,V2*01,J1,TGT,1|B,V2*01,J1,,3",
        ),
        (
            "immunoseq",
            "sample_name,rearrangement,amino_acid,frame_type,templates|A,AAC,N,In,4|B,AAC,N,In,1|"
            "B,AAT,N,In,2",
        ),
        ("wide", "2,plots|3,species|,C,Q,Q|,soil,oak,elm|A,1,3,0|B,2,1,1"),
    ],
    ids=range(8),
)
def test_two_units_that_share_one_of_two_features(read, format, text):
    data = read(tabs(text))
    assert (data.reading.format, data.reading.warnings) == (format, ())
    assert (data.unit_labels, data.spectrum.counts) == (("A", "B"), {1: 1, 2: 1})


@pytest.mark.parametrize(
    ("format", "text"),
    [
        (
            "vdjtools",
            "#count,freq,cdr3nt,cdr3aa,v,d,j,DStart|3,.6,TGT,C,V1,.,J1,-1|1,.2,TGT,C,V2,.,J1,-1|1,.2,TGC,C,V1,.,J1,4",
        ),
        (
            "airr",
            "v_call,j_call,junction,duplicate_count|V1,J1,TGT,2|V1,J1,TGT,1|V2,J1,TGT,1|V1,J1,TGC,1",
        ),
        (
            "airr",
            "v_call,j_call,junction,clone_id,umi_count,duplicate_count|V1,J1,TGT,7,2,50|"
            "V1,J1,TGA,7,1,9|V2,J1,TGT,8,1,4|V1,J1,TGC,9,1,3",
        ),
        (
            "airr",
            "cell_id,v_call,j_call,junction,umi_count|a,V,J,T,5|b,V,J,T,2|c,V,J,T,9|d,V,J,A,3|e,V,J,C,4",
        ),
        (
            "immunoseq",
            "nucleotide,aminoAcid,count (templates/reads),sequenceStatus|"
            "AAC,N,3,In|AAT,N,1,In|AA,,1,Out",
        ),
        (
            "mixcr",
            "cloneId,cloneCount,targetSequences,allVHitsWithScore|0,3.0,TGT,V1*00(9)|1,1.0,TGT,V2*00(7)|2,1.0,TGC,V1*00(8)",
        ),
        (
            "mixcr",
            "cloneId,readCount,uniqueMoleculeCount,targetSequences|0,90.5,3,TGT|1,8.0,1,TGA|2,4.0,1,TGC",
        ),
        (
            "inaturalist",
            "id,species_guess,scientific_name|1,a,Poa|2,b,Poa|3,c,Poa|4,d,Ulmus|5,e,Acer|6,f,",
        ),
    ],
    ids=range(8),
)
def test_one_sample_is_read_as_individuals(read, format, text):
    data = read(tabs(text))
    assert (type(data), data.reading.format) == (unseen.Abundance, format)
    assert (data.spectrum.counts, data.reading.warnings) == ({1: 2, 3: 1}, ())


def test_sightings_with_dates_need_a_choice(read):
    text = "id,observed_on,quality_grade,scientific_name|1,2020-01-01,r,Poa|2,2020-01-02,r,Poa"
    text += "|3,2020-01-02,r,Acer"
    with pytest.raises(unseen.DataError, match="no sampling unit") as refused:
        read(tabs(text))
    options = [choice.options for choice in refused.value.choices]
    assert options == [{"unit_column": ("observed_on",)}, {"abundance": True}]


def test_pc_ord_declares_its_size(read):
    with pytest.raises(unseen.DataError, match="declares 3 rows, but it has 2"):
        read(tabs("3,plots|2,species|,Q,Q|,oak,elm|A,3,0|B,1,1"))
