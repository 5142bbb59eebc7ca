"""What the name of a column or row says about it, in the commonest languages of field data."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections.abc import Sequence
from enum import Enum, auto


class Role(Enum):
    UNIT = auto()
    FEATURE = auto()
    COUNT = auto()
    IDENTIFIER = auto()
    TOTAL = auto()
    # When and where: a unit, if nothing better names one.
    OCCASION = auto()
    # Ranks and other names: a feature, if nothing better names one.
    TAXONOMY = auto()
    COORDINATE = auto()
    MEASURE = auto()


OF_UNITS = (Role.UNIT, Role.OCCASION, Role.COORDINATE, Role.MEASURE)


def _plurals(regular: str, **irregular: str) -> dict[str, str]:
    """Each word with the English plural to call its things by; `irregular` lists by plural."""
    listed = {word: plural for plural, words in irregular.items() for word in words.split()}
    return {**{word: f"{word}s" for word in regular.split()}, **listed}


UNITS = _plurals(
    "site plot subplot quadrat transect sample station trap genome isolate strain patient subject "
    "unit survey checklist event haul tow trawl core pond lake island document pitfall camera "
    "stand assemblage accession donor participant",
    plots="parcela parcelle parc subparcela releve plocha flache aufnahme poletko placette",
    quadrats="quad quadrant quadrate cuadrante cuadrado quadrado",
    sites="sitio sito standort lokalita stanowisko",
    samples="muestra amostra echantillon probe campione biosample",
    stations="estacion estacao stazione stn",
    transects="transecto transekt",
    traps="trampa armadilha piege falle",
    points="point ponto punto",
    units="su ua unidad unidade",
)
FEATURES = _plurals(
    "gene variant feature allele orthogroup mutation word term item haplotype peptide protein "
    "clonotype kmer",
    genes="hugosymbol",
    species="species specie sp spp spec especie especies espece especes art arten artname soort "
    "druh gatunek laji scientific sciname latin binomial morphospecies morphotype cientifico "
    "nomecientifico nombrecientifico",
    taxa="taxon taxa taxons",
    OTUs="otu motu zotu",
    ASVs="asv esv",
    SNPs="snp",
)
_GENERIC = {"units", "features"}
GENUS = ("genus", "genero", "género")
INDIVIDUALS = re.compile(
    r"(total|n|no|num|number)?(of)?(counts?|abund\w*|individu\w*|inds?|reads|specimens|caught|"
    r"catch|quantity|qty|anzahl|aantal|cantidad|effectif)?(?<=.)"
)
# Words that may name a thing, or only be part of the name of something else.
_MENTIONS = {
    Role.UNIT: " ".join(UNITS) + " field grid location locality localidad lokalitet cell square "
    "parcel patch stream river reef beach farm garden forest route stop net library file "
    "deployment host visit",
    Role.FEATURE: " ".join(FEATURES)
    + " common vernacular comun vulgar navn morpho prey organism clone",
    Role.TAXONOMY: "kingdom phylum class order family genus epithet author authorship rank taxon",
    Role.COUNT: "count counts abund abundance cover individuals ind reads antal anzahl aantal "
    "density presence total",
}

_WORDS = {
    Role.COUNT: "count counts abundance abund abun n individuals individual ind indiv cover "
    "coverage presence present pa occurrence occ detected detection observed value quantity qty "
    "reads density biomass catch cpue incidence freq frequency howmany abundancia abondance "
    "anzahl aantal antal individuos cobertura cantidad quantidade effectif deckung absence",
    Role.IDENTIFIER: "id ids no nr num number code name names label index idx row rownames key "
    "fid iid symbol objectid record serial tag uid unnamed numero codigo nome nombre nom",
    Role.TOTAL: "total totals tot subtotal sum sums rowsum rowsums colsum colsums grandtotal all "
    "overall richness mean average avg median sd stdev shannon simpson diversity evenness "
    "min max constancy "
    "totale totaux totaal totalt totais totales suma soma somme somma summe gesamt "
    "gesamtergebnis celkem razem riqueza richesse artenzahl nspecies nspp numotus итого всего "
    "合计 总计 合計",
    Role.OCCASION: "date year yr month day week time hour season visit session occasion period "
    "location locality loc place replicate rep block round cruise night datetime timestamp doy "
    "julian fecha ano anio annee jahr datum mes mois monat dia jour localidad localidade local",
    Role.TAXONOMY: "taxonomy lineage kingdom domain phylum class order family subfamily genus "
    "common vernacular author authority taxid aphia aphiaid tsn familia famille familie genero "
    "genre gattung ordem orden guild layer stratum annotation sequence confidence "
    "chr chrom chromosome contig start end strand position",
    Role.COORDINATE: "latitude longitude lat lon long lng easting northing utm utmx utmy "
    "coord coords coordinate coordinates xcoord ycoord gps latitud longitud x y z",
    Role.MEASURE: "elevation elev altitude alt depth temperature temp ph salinity conductivity "
    "oxygen moisture humidity precipitation precip rainfall rain slope aspect area distance dist "
    "effort duration treatment trt group habitat region zone country state county province "
    "observer recorder collector method notes note comment comments remarks description age sex "
    "weight mass height length width size diameter dbh dap volume turbidity chlorophyll nitrate "
    "phosphate nitrogen phosphorus carbon canopy litter light wind soil substrate management "
    "grazing landuse disturbance dose batch run lane cohort condition status type category bmi "
    "exposure inclination ndvi sst biome altura altitud profundidad profundidade profondeur "
    "bare ground rock rocks stones gravel sand silt clay mud mat map phenotype "
    "temperatura tratamiento tratamento traitement hohe tiefe",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
_ROLES |= dict.fromkeys(FEATURES, Role.FEATURE) | dict.fromkeys(UNITS, Role.UNIT)
_PLURALS = {f"{word}s": word for word in (*UNITS, *FEATURES) if len(word) > 2}
_PLURALS = {plural: word for plural, word in _PLURALS.items() if plural not in _ROLES}

_STATISTICS = re.compile(
    "score|[peq]val(ue)?|padj|fdr|identity|pident|gc|bp|len|prevalence|fold|log2|logfc|percent|pct|"
    "frac(tion)?|ratio|rate|[tc]pm|[rf]pkm|rank|level|mz|rt|quality|prob(ability)?|bootstrap|"
    "similarity|minutes|mins|secs|hours|days|weeks|months|years|km|cm|mm|samples|sites|copies|"
    "tax|num|nb|mass|time|dens|vol|conc|index|traps|nights"
)

# Words that say nothing alone, as in "max water depth".
_QUALIFIERS = re.compile(
    "herb|shrub|moss|of|de|do|per|the|in|sampling|sampled|decimal|water|air|annual|bottom|"
    "surface|relative|rel|percent|pct|perc|grand|general|geral|column|col|accepted|valid|full|"
    "tree|plant|bird|fish|study|field|collection|observation|obs|barcode|cluster|how|many|"
    "deg|degrees|dd|wgs84|asl|masl|km|cm|mm|m2|km2|ha|kg|mg|ppt|psu|ppm|verbatim"
)
# A name with several known words takes the first of these roles that it has.
_PRECEDENCE = (Role.COORDINATE, Role.MEASURE, Role.TOTAL, Role.OCCASION, Role.TAXONOMY, Role.COUNT)
_SERIAL = re.compile(r"(?i)(?!total|l(at|on)[a-z]*_?[12]$)([a-z]*[ ._-]?[0-9]+|[0-9a-f]{12,})")
_SUFFIX = re.compile(r"(.{2,}?)(id|name|code|no|nr|num|number)")


def tokens(name: str) -> list[str]:
    """The words of a name in lower case, without accents, units in brackets or punctuation."""
    if not name.isascii():
        parts = unicodedata.normalize("NFD", name)
        name = unicodedata.normalize("NFC", re.sub("[\u0300-\u0305\u0307-\u036f]", "", parts))
    name = re.sub(r"(?<=\w) ?[(\[][^)\]]{0,30}[)\]]", " ", name)
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def key(name: str) -> str:
    """A name reduced to its letters and digits, and without the prefix of a Darwin Core term."""
    return "".join(re.findall(r"[^\W_]+", re.sub(r"^(https?://.*/|dwc:)", "", name).casefold()))


def _known_words(name: str) -> list[str] | None:
    """The known words of a name, or None if it also has a word that makes it a label."""
    words = tokens(name)
    known: list[str] = []
    for word in ["".join(words)] if "".join(words) in _ROLES else words:
        if word in _ROLES or word in _PLURALS:
            known.append(word)
        elif (split := _SUFFIX.fullmatch(word)) and split[1] in _ROLES:
            known += split.groups()
        elif parts := _run_together(word):
            known += parts
        elif not _QUALIFIERS.fullmatch(word) and not (
            len(word) == 1
            and word.isalpha()
            and known
            and _ROLES.get(known[-1]) in (Role.MEASURE, Role.COORDINATE)  # As in depth_m.
        ):
            return None
    return known


def _run_together(word: str) -> list[str]:
    """The known words of a measurement written without a break, as in `waterdepth`."""
    for cut in range(3, len(word) - 1):
        first, last = word[:cut], word[cut:]
        if _ROLES.get(last) in (Role.MEASURE, Role.OCCASION) and len(word) > 5:
            if first in _ROLES:
                return [first, last]
            if _QUALIFIERS.fullmatch(first):
                return [last]
    return []


@functools.lru_cache(maxsize=4096)
def role(name: str) -> Role | None:
    """What a whole name stands for. `Plot` is a unit, but `Plot 7` and `Poa longa` are labels."""
    if len(name) > 60 or _SERIAL.fullmatch(name):
        return None
    if re.fullmatch(r"(lat|latitude|lon|long|longitude)_?[12]|point_[xy]", name.lower()):
        return Role.COORDINATE
    if re.fullmatch(r"unnamed: ?0|\.\.\.1|__index_level_\d__|#|n[º°]\.?", name.lower()):
        return Role.IDENTIFIER
    known = _known_words(name)
    if not known:
        return Role.TOTAL if {"total", "totals", "subtotal", "tot"} & set(tokens(name)) else None
    roles = [_ROLES[_PLURALS.get(word, word)] for word in known]
    if "cover" in known and Role.TAXONOMY in roles:
        return Role.MEASURE  # The cover of a layer.
    things = {Role.UNIT, Role.FEATURE}.intersection(roles)
    if len(things) == 2:
        return Role.IDENTIFIER  # A corner such as Species/Site, which favours neither.
    if things and len(known) > 1:
        if known[0] in ("n", "no", "num", "number", "nr") and known[-1].endswith(("s", "a", "pp")):
            return Role.TOTAL
        if len(known[-1]) == 1:
            return None  # Site X and Plot N.
    for candidate in (*_PRECEDENCE, *things, Role.IDENTIFIER):
        if candidate in roles:
            return candidate
    return None


@functools.lru_cache(maxsize=1024)
def hints(name: str) -> bool:
    """Whether a name speaks of something measured, as `gc_content` does and `Rock wren` not."""
    words = [word.rstrip("0123456789") or word for word in tokens(name)]
    found = (_ROLES.get(word) for word in words[len(words) == 2 :])
    is_known = any(known not in (None, Role.UNIT, Role.FEATURE) for known in found)
    return is_known or "%" in name or any(map(_STATISTICS.fullmatch, words))


def mentions(name: str, thing: Role) -> bool:
    """Whether a name has a word for a unit, a feature or a count, perhaps within a longer one."""
    listed = _MENTIONS[thing].split()
    parts = tuple(word for word in listed if len(word) > 3)
    return any(t in listed or t.startswith(parts) or t.endswith(parts) for t in tokens(name))


def roles(names: Sequence[str]) -> list[Role | None]:
    """The role of each name. X and N mean nothing among labels that run from A to Z."""
    found = [role(name) for name in names]
    plain = [name for name, known in zip(names, found, strict=True) if not known]
    letters = {name.lower() for name in plain if len(name) == 1 and name.isalpha()}
    if len(letters - set("shj")) > 2 or not plain:
        return [
            None if len(n) == 1 and n.isalpha() else r for n, r in zip(names, found, strict=True)
        ]
    if (
        len(plain) > len(letters) + 1 and letters and letters <= set("shj")
    ):  # Richness, Shannon's H, Pielou's J.
        ends = set(names[-5:]) & {"S", "H", "J"}
        return [Role.TOTAL if n in ends else r for n, r in zip(names, found, strict=True)]
    return found


def plural(name: str, nouns: dict[str, str]) -> str | None:
    """What to call the things in a column of this name, or with labels like it."""
    for word in _known_words(name) or ():
        if (noun := nouns.get(_PLURALS.get(word, word))) and noun not in _GENERIC:
            return noun
    return None
