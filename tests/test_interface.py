"""The promised interface. Lines may be added to its fixture, never changed or removed."""

import dataclasses
import inspect
import re
from pathlib import Path

import pytest
import typer
from surveys import BCI, gradient, run_json, write_table, zipf

import unseen
from unseen.cli.app import app

PINNED = Path(__file__).parent / "fixtures" / "interface.txt"
DOCS = Path(__file__).parents[1] / "docs"
MADE_BY_THE_PACKAGE = {
    "Check",
    "Comparison",
    "Distribution",
    "Measure",
    "Model",
    "NextUnit",
    "Overlap",
    "Plan",
    "Posterior",
}
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (unseen, unseen.classical, unseen.models, unseen.plots)
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}
COMMANDS = typer.main.get_command(app).commands


def signature(name, function):
    yield f"{name}()"
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.name != "self":
            where = f" at {place}" * (parameter.kind is parameter.POSITIONAL_OR_KEYWORD)
            yield f"{name}({parameter.replace(annotation=parameter.empty)}){where}"


def python_names():
    for name, thing in PUBLIC.items():
        if inspect.isfunction(thing):
            yield from signature(name, thing)
        elif issubclass(thing, Exception):
            yield from (f"{name} is a {base.__name__}" for base in thing.__bases__)
        else:
            if thing.__name__ not in MADE_BY_THE_PACKAGE:
                yield from signature(name, thing)
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            for member in {*dir(thing), *(field.name for field in fields)}:
                if not member.startswith("_"):
                    value = getattr(thing, member, None)
                    yield from (
                        signature(f"{name}.{member}", value)
                        if callable(value)
                        else [f"{name}.{member}"]
                    )


def flags():
    for name, command in COMMANDS.items():
        yield from (
            f"unseen {name} {flag} = {p.default}" for p in command.params for flag in p.opts
        )


def keys(prefix, value):
    if isinstance(value, list):
        for item in value:
            yield from keys(f"{prefix}[]", item)
    elif isinstance(value, dict) and not prefix.endswith((".counts", ".units")):
        for key, item in value.items():
            yield f"{prefix}.{key}"
            yield from keys(f"{prefix}.{key}", item)


def json_keys(folder):
    table = write_table(folder / "plots.csv", zipf(16, 1), Habitat=["a", "b"] * 8)
    counts = folder / "counts.csv"
    counts.write_text("Sample,oak,ash,elm\na,9,2,1\nb,4,1,0\n")
    trees, tree = folder / "trees.csv", folder / "tree.nwk"
    trees.write_text("Sample,Acer aa,Acer bb,Ulmus cc\na,9,2,1\nb,4,1,0\n")
    tree.write_text("((Acer_aa:1,Acer_bb:1):2,Ulmus_cc:3);")
    samples = folder / "samples.csv"
    samples.write_text("Sample,Diet,oak,ash,elm\na,x,9,2,1\nb,x,4,1,0\nc,y,3,3,1\nd,y,7,1,1\n")
    sites = write_table(folder / "sites.csv", gradient(16, 1), Site=[*"abcd"] * 4)
    for args in [
        ("estimate", sites),
        ("compare", samples, "--each", "--group", "Diet"),
        ("estimate", trees, "--tree", tree, "--ranks"),
        ("classical", trees, "--tree", tree),
        ("estimate", trees, "--tree", tree, "--each"),
        ("estimate", sites, "--ground", "Site"),
        ("curve", sites, "--points", 4),
        ("plan", sites, "--ground", "Site", "--budget", 9, "--cost", 1, "--site-cost", 1),
        ("estimate", table),
        ("estimate", table, "--model", "gamma-ibp", "--method", "mcmc", "--draws", 20),
        ("estimate", table, "--population", 40),
        ("estimate", "--example", "spiders"),
        ("classical", "--example", "spiders", "--population", 1000),
        ("plan", table, "--population", 40),
        *((name, counts, "--each") for name in ("estimate", "classical")),
        ("check", counts, "--each", "--repeats", 1),
        ("plan", counts, "--each", "--find", 1),
        ("estimate", table, "--core"),
        ("curve", table, "--points", 4, "--core-share", 0.9),
        ("inspect", table),
        *(
            ("curve", table, "--points", 4, "--kind", kind)
            for kind in ("posterior", "hill", "chao")
        ),
        ("curve", table, "--points", 4, "--group", "Habitat"),
        ("curve", table, "--points", 4, "--model", "auto,ibp"),
        ("check", table, "--repeats", 1),
        ("plan", table),
        ("classical", table),
        ("compare", table, "--group", "Habitat"),
        ("overlap", table, "--group", "Habitat"),
        ("plot", table, "--kind", "alpha", "-o", folder / "alpha.svg"),
        ("report", table, "-o", folder / "report.html"),
        ("simulate", "--seed", 1),
    ]:
        yield from keys(f"json {args[0]} ", run_json(*args))


def columns():
    frames = {
        "curve": unseen.fit(BCI).curve(5),
        "estimate_each": unseen.estimate_each(unseen.Abundance([[5, 2, 1], [3, 1, 0]])),
        "sample_coverage": unseen.classical.sample_coverage(BCI, n_units=5),
    }
    return (f"column {name}: {column}" for name, frame in frames.items() for column in frame)


def interface(folder):
    return {*python_names(), *flags(), *json_keys(folder), *columns()}


def test_the_interface_is_as_promised(tmp_path):
    today, promised = interface(tmp_path), set(PINNED.read_text().splitlines())
    assert sorted(promised - today) == [], "these promises to users are broken"
    assert sorted(today - promised) == [], (
        "add these to the fixture, if they deserve to stay for ever"
    )


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_is_in_the_reference_with_an_example(name):
    assert ">>>" in PUBLIC[name].__doc__
    assert f"::: {name}\n" in (DOCS / "api.md").read_text()


def test_every_command_and_flag_is_in_the_reference():
    documented = set(re.findall(r"[-\w]+", (DOCS / "commands.md").read_text()))
    wanted = {
        flag
        for command in COMMANDS.values()
        for p in command.params
        for flag in p.opts
        if "--" in flag
    }
    assert {*COMMANDS, *wanted} - documented == set()
