"""Tables of microbiome and recording tools, beyond those among the hard cases."""

import io
import zipfile

import pytest

import unseen


def tabbed(text):
    return text.replace(",", "\t").replace("|", "\n")


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("mothur", tabbed("Representative_Sequence,total,A,B|x,5,2,3|y,1,0,1")),
        (
            "mothur",
            "#Compressed Format: "
            "groupIndex,abundance.\n#1,A\t2,B\nRepresentative_Sequence\ttotal\tA\tB\nx\t5\t1,2\t2,3\ny\t1\t2,1\n",
        ),
        (
            "sylph",
            tabbed(
                "Sample_file,Genome_file,Taxonomic_abundance,Adjusted_ANI|A,x,100,98.2|B,x,60,99|B,y,40,97"
            ),
        ),
        (
            "camtrapr",
            "Station,Species,DateTimeOriginal,Date,delta.time.secs\nA,x,2009-04-21 "
            "00:40,2009-04-21,0\nB,x,2009-04-22 01:00,2009-04-22,0\nB,y,2009-04-23 "
            "02:00,2009-04-23,0\nB,y,2009-04-24 02:00,2009-04-24,86400\n",
        ),
        (
            "ebird",
            "checklist_id,sampling_event_identifier,scientific_name,observation_count\n1,A,x,X\n1,A,y,0\n2,B,x,2\n2,B,y,1\n",
        ),
    ],
)
def test_each_gives_the_survey(read, held, format, text):
    data = read(text)
    assert held(data) == {"A": {"x"}, "B": {"x", "y"}}
    assert (data.reading.format, data.reading.warnings) == (format, ())


def test_a_compressed_count_table_that_is_cut_short(read):
    text = (
        "#Compressed Format: groupIndex,abundance.\nRepresentative_Sequence\ttotal\tA\tB\nx\t5\t1,2"
    )
    with pytest.raises(unseen.DataError, match=r"line 3 .* cut short"):
        read(text)


def test_one_profile_is_refused_with_the_way_to_merge(read):
    with pytest.raises(unseen.DataError, match=r"merge_metaphlan_tables\.py"):
        read(tabbed("#mpa_v30|#clade_name,NCBI_tax_id,relative_abundance|k__Bacteria,2,100.0"))


EBIRD = tabbed(
    "SAMPLING EVENT IDENTIFIER,GROUP IDENTIFIER,SCIENTIFIC NAME,OBSERVATION COUNT|"
    "S1,G1,Pica pica,1|S2,G1,Pica pica,1|S3,,Anas sp.,X|S3,,Pica pica pica,2|S4,,Aythya "
    "marila/affinis,1|"
    "S4,,Junco hyemalis hyemalis/carolinensis,1|S4,,Anas platyrhynchos x rubripes,1"
)


def test_shared_checklists_and_taxa_that_are_no_species(read, held):
    copies, taxa = read(EBIRD).reading.warnings
    assert '--unit-column "GROUP IDENTIFIER"' in copies
    assert "--rank species" in taxa
    data = read(EBIRD, unit_column="GROUP IDENTIFIER", rank="species", strict=True)
    assert held(data) == {"G1": {"Pica pica"}, "S3": {"Pica pica"}, "S4": {"Junco hyemalis"}}


def test_a_camtrap_package(read, held):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as package:
        package.writestr("datapackage.json", "{}")
        package.writestr("deployments.csv", "deploymentID,latitude\na,51\nb,52\n")
        package.writestr(
            "observations.csv", "observationID,deploymentID,scientificName\n1,a,Sus scrofa\n2,b,\n"
        )
    assert held(read(buffer.getvalue())) == {"a": {"Sus scrofa"}, "b": set()}
