"""Seeded random instances."""

from . import _arguments as checked
from . import _native
from ._arguments import Whole, whole
from ._definition import Experiment, Family, Parameters, Shapes, population
from ._errors import InputError
from ._instance import Instance
from ._program import call, flags
from ._read import instance_from

KINDS = ("am3", "sod", "sual", "wl", "ada")


def generate(
    k: Whole | None = None,
    n: Whole | None = None,
    *,
    am3: Whole | None = None,
    sod: Whole | None = None,
    sual: Whole | None = None,
    wl: Whole | None = None,
    ada: Whole | None = None,
    seed: Whole | None = None,
    instance: Whole | None = None,
    rule: str | None = None,
    shapes: Shapes | None = None,
    family: Family | None = None,
    count: Whole | None = None,
    experiment: Experiment | None = None,
    parameters: Parameters | None = None,
    recipe: str | None = None,
) -> Instance:
    """The instance that `wsp generate` prints, with `k` steps and `n` users.

    Its constraints come from one of these:

    - `am3`, `sod`, `sual`, `wl` and `ada`, the counts of the paper's types.
    - `family`, which is a built-in name, a dict as in an experiment file, or a name that `experiment` defines. `count`
      is the count that it leaves to calibration, and `parameters` gives the values that it uses.
    - `recipe`, the cell of a row of results, which takes no other argument but `instance`.

    `seed` (1 by default) chooses a sample, and `instance` (0 by default) one of its instances.
    """
    counts = (am3, sod, sual, wl, ada)
    number = None if instance is None else whole("instance", instance)
    has_family = not (family is None and count is None and experiment is None and parameters is None)
    if recipe is not None:
        if has_family or any(value is not None for value in (k, n, seed, rule, shapes, *counts)):
            raise InputError("a recipe says all that there is to say: give nothing with it but instance")
        chosen = _native.read_recipe(checked.text("recipe", recipe), number)
    elif has_family or k is None or n is None:
        arguments, content = population(
            k, n, seed=seed, rule=rule, shapes=shapes, family=family, experiment=experiment, parameters=parameters
        )
        given = zip((*KINDS, "count"), (*counts, count), strict=True)
        arguments += flags(**{name: whole(name, value) for name, value in given if value is not None})
        return of_family(arguments, content, number)

    else:
        chosen = _native.paper_recipe(
            whole("k", k),
            whole("n", n),
            [0 if value is None else whole(name, value) for name, value in zip(KINDS, counts, strict=True)],
            None if seed is None else whole("seed", seed),
            number or 0,
            None if rule is None else checked.text("rule", rule),
            None if shapes is None else checked.settings("shapes", shapes),
        )
    return Instance(chosen.generate(), chosen)


def of_family(arguments: list[str], experiment: bytes, number: int | None) -> Instance:
    """The program gives the family's recipe, or else the instance that its generator has made."""
    output = call(["generate", "--print-recipe", *arguments, *flags(instance=number)], experiment=experiment).output
    if not output.startswith(b"k="):
        return instance_from(output)
    recipe = _native.read_recipe(output.decode().strip(), number)
    return Instance(recipe.generate(), recipe)
