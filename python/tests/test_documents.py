"""The notebooks, the example and the Python in the docs all run, and say what is so."""

import doctest
import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import nbformat
import pytest
import wsp_lab as wsp
from nbclient import NotebookClient
from support import PROJECT, command_line

PAGES = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))]


def python_in(page):
    return re.findall(r"^```python\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if python_in(page)], ids=lambda page: page.name)
def test_a_pages_python_runs(page):
    """A comment of the form `# => VALUE` after an expression states its value."""
    shutil.copytree(PROJECT / "examples", "examples")
    code = re.sub(r"^(\S.*?) +# => (.*)$", r"assert (\1) == (\2), (\1)", "".join(python_in(page)), flags=re.MULTILINE)
    exec(code, {})
    if page.name == "own-solver.md":
        log = subprocess.check_output(["pdflatex", "-halt-on-error", "examples/own-solver/page.tex"], text=True)
        assert "(1 page" in log and "Overfull" not in log


def test_the_readme_and_the_manual_show_python_and_the_manual_every_name():
    manual = PROJECT / "docs/python.md"
    assert python_in(PROJECT / "README.md") and python_in(manual)
    assert [name for name in wsp.__all__ if not re.search(rf"[`.]{name}\b", manual.read_text())] == []


def test_the_packages_own_example():
    assert doctest.testmod(wsp) == (0, 6)


def outputs_of(name):
    notebook = nbformat.read(PROJECT / "examples/notebooks" / name, as_version=4)
    NotebookClient(notebook, timeout=600).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output for output in outputs if output.get("name") == "stderr"] == []
    figures = [output for output in outputs if "image/svg+xml" in output.get("data", {})]
    return figures, "".join(output.get("text", "") for output in outputs)


def test_the_notebook_on_results():
    figures, printed = outputs_of("results.ipynb")
    assert len(figures) == 2
    assert "at k = 38, n = 380: " in printed
    assert " solves" in printed, "no progress bar was shown"
    runs = wsp.load("results/quick").runs
    assert 0.45 < (runs["status"] == "sat").mean() < 0.55


def test_the_notebook_with_a_study_and_its_conclusions():
    figures, _ = outputs_of("study.ipynb")
    assert len(figures) == 2
    assert Path("results/locality/boundary.svg").exists()
    summary = wsp.load("results/locality").summary.sort("w")
    counts, nodes = summary["count"], summary["mean_nodes"]
    assert (counts / counts[-1]).is_between(0.75, 1.25).all()
    assert 0 < counts.arg_min() < len(counts) - 1
    assert nodes[-1] > 10 * nodes[0]


def test_the_notebook_with_a_constraint_of_ones_own():
    figures, _ = outputs_of("own-constraint.ipynb")
    assert len(figures) == 2
    runs = wsp.load("results/escort").runs.filter(family="escort")
    assert 0.35 < (runs["status"] == "sat").mean() < 0.65


def test_the_example_finds_a_plan_and_then_says_why_there_is_none():
    printed = subprocess.check_output([sys.executable, PROJECT / "examples/mortgage.py"], text=True)
    plan, explanation = printed.split("\n\n")
    assert len(plan.splitlines()) == 10
    assert "3 constraints conflict" in explanation
    assert "Ingrid may do at most 1 step" in explanation


def test_the_package_and_the_program_have_the_crates_version_and_the_programs_solvers():
    assert f'\nversion = "{wsp.__version__}"\n' in (PROJECT / "Cargo.toml").read_text()
    assert metadata.version("wsp-lab") == wsp.__version__
    assert command_line("--version").stdout == f"wsp {wsp.__version__}\n"
    extra = [each.split(";")[0] for each in metadata.requires("wsp-lab") if "solvers" in each]
    assert extra == re.findall(r'"([\w-]+==[\d.]+)"', (PROJECT / "src/race/install.rs").read_text())
