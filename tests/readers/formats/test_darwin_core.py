import io
import zipfile

import pytest

import unseen

TABLE = """\
id,dwc:eventID,scientificName,occurrenceStatus,individualCount,habitat
1,e1,Poa annua,present,2,bog
2,e1,Poa annua,PRESENT,,bog
3,e1,Poa alpina,ABSENT,,bog
4,e2,Poa annua,,0,fen
5,e3,Poa alpina,present,many,fen
"""
EXPECTED = {"e1": {"Poa annua"}, "e2": set(), "e3": {"Poa alpina"}}


def part(tag, kind, terms, extra=""):
    fields = "".join(
        f'<field index="{j}" term="http://rs.tdwg.org/dwc/terms/{term}"/>'
        for j, term in enumerate(terms.split(), 1)
    )
    return (
        f'<{tag} rowType="http://rs.tdwg.org/dwc/terms/{kind}" {extra}>'
        f"<files><location>{kind}.txt</location></files>"
        f'<{"id" if tag == "core" else "coreid"} index="0"/>{fields}</{tag}>'
    )


def archive(parts, **tables):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as file:
        file.writestr(
            "meta.xml", f'<archive xmlns="http://rs.tdwg.org/dwc/text/">{parts}</archive>'
        )
        for name, text in tables.items():
            file.writestr(f"{name}.txt", text)
    return buffer.getvalue()


def test_absences_add_only_their_event(read, held):
    data = read(TABLE)
    assert (held(data), data.metadata["habitat"]) == (EXPECTED, ("bog", "fen", "fen"))
    assert "Records of absence: 2." in data.reading.notes


def test_without_events_the_unit_must_be_chosen(read):
    text = TABLE.replace("dwc:eventID", "locality")
    with pytest.raises(unseen.DataError, match=r"--unit-column .*locality"):
        read(text)
    assert read(text, unit_column="locality").n_units == 3


def test_an_occurrence_core_goes_by_its_descriptor(read, held):
    terms = "eventID scientificName occurrenceStatus individualCount habitat"
    core = part("core", "Occurrence", terms, r'fieldsTerminatedBy="\t" fieldsEnclosedBy=""')
    body = TABLE.split("\n", 1)[1].replace(",", "\t").replace("bog", '"bog')
    assert held(read(archive(core, Occurrence=body))) == EXPECTED
    absent = '<field term="http://rs.tdwg.org/dwc/terms/occurrenceStatus" default="absent"/></core>'
    core = part("core", "Occurrence", "eventID scientificName").replace("</core>", absent)
    assert read(archive(core, Occurrence="1,e1,Poa annua\n")).n_features == 0


def test_an_event_core_supplies_empty_events_and_their_terms(read, held):
    parts = part("core", "Event", "eventID parentEventID locationID", 'ignoreHeaderLines="1"')
    parts += part("extension", "Occurrence", "scientificName")
    events = "id,a,b,c\n0,trip,,\n1,e1,trip,north\n2,e2,trip,south\n3,e3,trip,north\n"
    content = archive(parts, Event=events, Occurrence="1,Poa annua\n3,Poa alpina\n")
    assert held(read(content)) == EXPECTED
    by_place = {"north": {"Poa annua", "Poa alpina"}, "south": set()}
    assert held(read(content, unit_column="locationID")) == by_place
    with pytest.raises(unseen.DataError, match="event '9', but no such event"):
        read(archive(parts, Event=events, Occurrence="9,Poa annua\n"))


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (part("core", "Taxon", "scientificName"), "no occurrences"),
        (part("core", "Occurrence", "a b c d"), "fewer than meta.xml describes"),
        (part("core", "Occurrence", "a").replace("Occurrence.txt", "../x"), "cannot unpack"),
        ("<core>", "not valid XML"),
    ],
)
def test_faults(read, parts, message):
    with pytest.raises(unseen.DataError, match=message):
        read(archive(parts, Occurrence="1,e1\n"))


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        ('fieldsTerminatedBy="|" linesTerminatedBy=";"', "1|e1|Poa annua;2|e2|Poa annua;3|e2|Sé;"),
        ('fieldsTerminatedBy="::"', "1::e1::Poa annua\n2::e2::Poa annua\n3::e2::Sé\n"),
        (
            r'fieldsEnclosedBy="~" linesTerminatedBy="\r\n" ignoreHeaderLines="2"',
            "a\r\nb\r\n1,e1,~Poa annua~\r\n2,e2,Poa annua\r\n3,~e2~,Sé\r\n",
        ),
        ('encoding="ISO-8859-1"', "1,e1,Poa annua\n2,e2,Poa annua\n3,e2,Sé\n".encode("latin-1")),
    ],
)
def test_the_dialect_is_the_descriptors(read, held, dialect, text):
    data = read(
        archive(part("core", "Occurrence", "eventID scientificName", dialect), Occurrence=text)
    )
    assert held(data) == {"e1": {"Poa annua"}, "e2": {"Poa annua", "Sé"}}


def test_a_term_of_another_vocabulary_hides_none(read, held):
    other = '<field index="3" term="http://example.org/terms/scientificName"/></core>'
    core = part("core", "Occurrence", "eventID scientificName").replace("</core>", other)
    assert held(read(archive(core, Occurrence="1,e1,Poa annua,grass\n"))) == {"e1": {"Poa annua"}}


def test_a_table_in_several_files_and_an_unpacked_archive(tmp_path, held):
    core = part("core", "Occurrence", "eventID scientificName", 'ignoreHeaderLines="1"')
    core = core.replace("</files>", "<location>more.txt</location></files>")
    content = archive(core, Occurrence="i,e,n\n1,e1,oak\n", more="i,e,n\n2,e2,oak\n3,e1,elm\n")
    zipfile.ZipFile(io.BytesIO(content)).extractall(tmp_path)
    for source in (io.BytesIO(content), tmp_path):
        assert held(unseen.read(source)) == {"e1": {"oak", "elm"}, "e2": {"oak"}}


def test_a_taxon_core_names_its_occurrences(read, held):
    parts = part("core", "Taxon", "scientificName") + part("extension", "Occurrence", "eventID")
    content = archive(parts, Taxon="1,oak\n2,elm\n3,ash\n", Occurrence="1,e1\n1,e2\n2,e2\n")
    assert held(read(content)) == {"e1": {"oak"}, "e2": {"oak", "elm"}}
