"""Generating, reading and writing give what the command line gives."""

import csv
import gzip
import json
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest
import wsp_lab as wsp
from support import DENSE, FIXTURES, PROJECT, command_line, refusal

with open(FIXTURES / "inputs/expected.csv") as expected:
    OUTCOMES = {row["file"]: row["outcome"] for row in csv.DictReader(expected)}


@pytest.mark.parametrize(
    ("arguments", "flags"),
    [
        ({}, ""),
        ({"am3": 18, "sod": 36, "seed": 1, "instance": 7}, "--am3 18 --sod 36 --seed 1 --instance 7"),
        ({"sual": 2, "wl": 3, "ada": 4, "seed": 2**64 - 1}, f"--sual 2 --wl 3 --ada 4 --seed {2**64 - 1}"),
        ({"wl": 3, "rule": "text", "shapes": {"wl_teams": 3}}, "--wl 3 --rule text --shapes wl_teams=3"),
        ({"family": "wl", "sod": 20, "count": 5, "instance": 2}, "--family wl --sod 20 --count 5 --instance 2"),
        (
            {"experiment": "roles", "family": "local", "parameters": {"roles": 8}, "count": 5, "seed": 3},
            "--experiment roles --family local --set roles=8 --count 5 --seed 3",
        ),
    ],
)
def test_generate_gives_the_command_lines_instance(arguments, flags):
    instance = wsp.generate(k=18, n=180, **arguments)
    for form in ["matrix", "listing"]:
        printed = command_line("generate", "-k18", "-n180", "--format", form, *flags.split())
        assert instance.to_text(form) == printed.stdout
    assert wsp.generate(recipe=instance.recipe) == instance
    assert wsp.generate(recipe=instance.recipe, instance=99) != instance


def test_a_family_as_a_dict_is_the_family_in_a_file():
    Path("e.json").write_text(json.dumps({"points": {"k": 9, "n": 9}, "parameters": {"p": 0.9}, "families": [DENSE]}))
    printed = command_line("generate", "-k12", "-n60", "--experiment=e.json", "--set=p=0.25", "--count=9")
    assert wsp.generate(12, 60, family=DENSE, parameters={"p": np.float64(0.25)}, count=9).to_text() == printed.stdout


def test_a_rights_file_is_found_from_the_current_folder():
    Path("my rights.txt").write_text("ann read\nann write\nbob read\n")
    family = {"authorisations": {"model": "file", "path": Path("my rights.txt")}, "constraints": []}
    instance = wsp.generate(2, 2, family=family)
    assert sorted(len(instance.authorised(step)) for step in [1, 2]) == [1, 2]


def test_numpy_numbers_and_whole_floats_count_as_integers():
    plain = wsp.generate(12, 60, sod=9, seed=3)
    assert wsp.generate(np.int32(12), np.uint64(60), sod=9.0, seed=np.int64(3)) == plain


@pytest.mark.parametrize(("name", "outcome"), OUTCOMES.items())
def test_files_as_people_type_them(name, outcome):
    path = FIXTURES / "inputs" / name
    if outcome == "error":
        with pytest.raises(wsp.InputError) as raised:
            wsp.read(path)
        assert str(raised.value) == refusal("solve", path)
        return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = wsp.read(path)
    assert wsp.solve(instance).verdict == outcome
    assert "".join(f"warning: {each.message}\n" for each in caught) == command_line("solve", path).stderr
    assert all(each.filename == __file__ for each in caught)


def test_compressed_files_keep_their_line_numbers():
    plain = PROJECT / "examples/purchase-order.txt"
    Path("-order").write_bytes(gzip.compress(plain.read_bytes()))
    assert wsp.read("-order") == wsp.read(plain) == wsp.parse(plain.read_text())
    assert [constraint.line for constraint in wsp.read("-order").constraints] == [14, 15, 16, 17, 18]


@pytest.mark.parametrize("path", ["missing.txt", ".", "archive.zip"])
def test_an_unreadable_file_gets_the_command_lines_message(path):
    Path("archive.zip").write_bytes(b"PK\x03\x04")
    with pytest.raises(wsp.InputError) as raised:
        wsp.read(path)
    assert str(raised.value) == refusal("explain", path)


def test_an_instance_shows_its_parts():
    instance = wsp.parse("#Steps: 3\n#Users: 2\n#Constraints: 1\nAuthorisations u2 s3\nOne-team s1 s3 (u1) (u1 u2)\n")
    assert (instance.k, instance.n, instance.authorised(1), instance.authorised(3)) == (3, 2, [1], [1, 2])
    (team,) = instance.constraints
    assert (team.type, team.steps, team.user_sets, team.line) == ("wl", [1, 3], [[1], [1, 2]], 5)
    assert str(team) == "s1 and s3 must stay within one team: (u1) or (u1 and u2)"
    assert repr(instance) == "<Instance of 3 steps, 2 users, 1 constraint>"


def test_saving_and_encoding_match_the_command_line():
    instance = wsp.generate(8, 10, am3=3, sod=4)
    instance.save(Path("i.txt"), "listing")
    assert Path("i.txt").read_text() == command_line("convert", "i.txt", "--to=listing").stdout
    printed = command_line("encode", "i.txt", "--to=opb", "--no-transitivity")
    assert instance.encode("opb", transitivity=False) == printed.stdout


def test_instances_pickle_with_their_recipes_and_lines():
    for instance in [
        wsp.generate(9, 20, am3=1, sod=1, sual=1, wl=1, ada=1),
        wsp.read(FIXTURES / "inputs/capacity.txt"),
    ]:
        copy = pickle.loads(pickle.dumps(instance))
        assert {copy} == {instance}
        assert copy.recipe == instance.recipe
        assert [each.line for each in copy.constraints] == [each.line for each in instance.constraints]
