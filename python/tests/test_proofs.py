"""Proofs of unsatisfiability, checked by the real VeriPB."""

from pathlib import Path

import polars as pl
import pytest
import wsp_lab as wsp
from support import SMALL, command_line

UNSAT = {"k": 20, "n": 200, "am3": 20, "sod": 60}


def test_a_proof_is_the_command_lines_and_is_verified():
    instance = wsp.generate(**UNSAT)
    assert wsp.solve(instance, proof=Path("p.pbp")) == wsp.solve(instance)
    command_line("solve", "-", "--proof", "q.pbp", input=instance.to_text())
    assert Path("p.pbp").read_bytes() == Path("q.pbp").read_bytes()

    verification = wsp.verify(instance, "p.pbp", time_limit="5m")
    assert verification
    assert verification.check_seconds > 0
    foreign = wsp.verify(wsp.generate(**UNSAT, instance=1), "p.pbp")
    assert not foreign
    assert foreign.status == "refused"


def test_a_named_workflow_has_a_proof_only_while_it_has_no_plan():
    workflow = wsp.Workflow(["create", "approve"])
    workflow.authorise("clerk", ["create", "approve"])
    workflow.separate("create", "approve")
    assert wsp.solve(workflow, proof="p.pbp").verdict == "unsat"
    assert wsp.verify(workflow, "p.pbp")

    workflow.authorise("manager", ["approve"])
    assert not wsp.verify(workflow, "p.pbp")
    assert wsp.solve(workflow, proof="p.pbp").plan == {"create": "clerk", "approve": "manager"}
    assert not Path("p.pbp").exists()


def test_an_experiment_is_certified_afterwards():
    before = wsp.run(SMALL, out="out").runs
    runs = wsp.run(SMALL, out="out", certify="all").runs
    assert runs["solve_seconds"].equals(before["solve_seconds"])
    assert runs.schema["certified"] == pl.Boolean
    assert runs["certified"].any()
    assert runs["certified"].to_list() == [status == "unsat" or None for status in runs["status"]]


def test_a_missing_proof_or_checker_is_bad_input(monkeypatch):
    instance = wsp.generate(**UNSAT)
    with pytest.raises(wsp.InputError, match=r"cannot read missing\.pbp"):
        wsp.verify(instance, "missing.pbp")
    with pytest.raises(wsp.InputError, match="cannot write"):
        wsp.solve(instance, proof="missing/p.pbp")
    monkeypatch.setenv("WSP_VERIPB", "no-such-program")
    with pytest.raises(wsp.InputError, match="VeriPB"):
        wsp.run({**SMALL, "certify": 1}, out="out")
