"""Prints, for each formula file, every plan that one of its models spells, by real solvers.

Each FILE has its variable map in FILE.map. The output is one JSON object from files to lists of plans.
"""

import csv
import json
import sys
from pathlib import Path

import z3
from ortools.sat.python import cp_model


def opb_assertions(text):
    header, *rows = text.splitlines()
    assert int(header.split()[4]) == len(rows)
    for row in rows:
        *terms, relation, bound, _ = row.split()
        assert all(1 <= int(name[1:]) <= int(header.split()[2]) for name in terms[1::2])
        total = z3.Sum([z3.If(z3.Bool(name), int(w), 0) for w, name in zip(terms[::2], terms[1::2], strict=True)])
        yield total == int(bound) if relation == "=" else total >= int(bound)


def dimacs_as_smt(text):
    header, *rows = text.splitlines()
    assert int(header.split()[3]) == len(rows)
    declarations = [f"(declare-const x{number + 1} Bool)" for number in range(int(header.split()[2]))]
    clauses = [" ".join(f"(not x{w[1:]})" if w[0] == "-" else f"x{w}" for w in row.split()[:-1]) for row in rows]
    return "\n".join(declarations + [f"(assert (or false {clause}))" for clause in clauses])


def z3_models(path, meanings):
    solver = z3.Solver()
    text = path.read_text()
    if path.suffix == ".opb":
        solver.add(*opb_assertions(text))
    else:
        solver.from_string(dimacs_as_smt(text) if path.suffix == ".dimacs" else text.split("(check-sat)")[0])
    variables = [(z3.Bool if row["user"] else z3.Int)(f"x{row['variable']}") for row in meanings]
    while solver.check() == z3.sat:
        values = [solver.model().eval(variable, model_completion=True) for variable in variables]
        yield [value.as_long() if z3.is_int(value) else z3.is_true(value) for value in values]
        solver.add(z3.Or([variable != value for variable, value in zip(variables, values, strict=True)]))


def cpsat_models(path, meanings):
    model = cp_model.CpModel()
    solver = cp_model.CpSolver()
    assert model.proto.parse_text_format(path.read_text())
    solver.parameters.num_workers = 1
    solver.parameters.cp_model_presolve = False
    variables = [model.get_int_var_from_proto_index(int(row["variable"]) - 1) for row in meanings]
    while (status := solver.solve(model)) == cp_model.OPTIMAL:
        values = [solver.value(variable) for variable in variables]
        yield values
        model.add_forbidden_assignments(variables, [values])
    assert status == cp_model.INFEASIBLE, model.validate()


def plans(path):
    meanings = list(csv.DictReader(Path(f"{path}.map").read_text().splitlines()))
    for values in (cpsat_models if path.suffix == ".cpsat" else z3_models)(path, meanings):
        yield [int(row["user"] or value) for row, value in zip(meanings, values, strict=True) if value]


print(json.dumps({name: sorted(plans(Path(name))) for name in sys.argv[1:]}))
