"""Workflows with names, against a brute force that knows only the rules' definitions."""

import itertools
import pickle
import random

import pytest
import wsp_lab as wsp

# Some look like the library's own names for steps and users.
STEPS = ["create", "s1", "u2", ("pay", 1)]
USERS = ["clerk", "u1", 7]


def some(chance, names, least=0):
    return chance.sample(names, chance.randint(least, len(names)))


def add_rule(workflow, chance):
    """Adds a random rule, and gives a function that tests it on a plan."""
    steps = some(chance, STEPS, 2)
    first, second = some(chance, USERS), some(chance, USERS)
    limit = chance.randint(0, 3)

    def users(plan):
        return {plan[step] for step in steps}

    options = [{steps[0]: first, steps[1]: second}, {steps[1]: first}]
    method, arguments, holds = chance.choice(
        [
            ("separate", steps, lambda plan: len(users(plan)) == len(steps)),
            ("bind", [steps], lambda plan: len(users(plan)) == 1),
            ("at_most", [limit, steps], lambda plan: len(users(plan)) <= limit),
            ("at_least", [limit, steps], lambda plan: len(users(plan)) >= limit),
            (
                "super_user_at_least",
                [limit, steps, first],
                lambda plan: len(users(plan)) > limit or users(plan) <= set(first),
            ),
            ("one_team", [steps, [first, second]], lambda plan: users(plan) <= {*first} or users(plan) <= {*second}),
            (
                "assignment_dependent",
                [*steps[:2], first, second],
                lambda plan: plan[steps[0]] not in first or plan[steps[1]] in second,
            ),
            ("capacity", [7, limit], lambda plan: list(plan.values()).count(7) <= limit),
            (
                "any_of",
                [options],
                lambda plan: any(all(plan[step] in who for step, who in option.items()) for option in options),
            ),
        ]
    )
    getattr(workflow, method)(*arguments)
    return holds


@pytest.mark.parametrize("seed", range(100))
def test_every_rule_means_what_it_says(seed):
    chance = random.Random(seed)
    workflow = wsp.Workflow(STEPS)
    rights = {user: some(chance, STEPS, 2) for user in USERS}
    for user, steps in rights.items():
        workflow.authorise(user, steps)
    rules = [add_rule(workflow, chance) for _ in range(chance.randint(1, 3))]

    plans = [dict(zip(STEPS, users, strict=True)) for users in itertools.product(USERS, repeat=len(STEPS))]
    authorised = [plan for plan in plans if all(step in rights[user] for step, user in plan.items())]

    def valid_under(positions):
        return [plan for plan in authorised if all(rules[position](plan) for position in positions)]

    valid = valid_under(range(len(rules)))
    assert [plan for plan in plans if not wsp.check(workflow, plan)] == valid
    answer = wsp.solve(workflow, unique=True)
    assert (answer.plan in valid and answer.unique == (len(valid) == 1)) if valid else answer.verdict == "unsat"
    conflict = set(wsp.explain(workflow).positions)
    assert bool(valid_under(conflict)) == bool(valid)
    assert all(valid_under(conflict - {position}) for position in conflict)

    assert pickle.loads(pickle.dumps(workflow)) == workflow
    assert wsp.parse(workflow.to_text("listing")) == wsp.parse(workflow.to_text()) == workflow.to_instance()


@pytest.fixture
def order():
    order = wsp.Workflow(["create", "approve", "pay"])
    order.authorise("clerk", ["create", "pay"])
    order.authorise("manager", ["approve", "pay"])
    order.separate("create", "approve")
    order.bind("create", "pay")
    order.at_most(2, ["create", "approve", "pay"])
    return order


@pytest.mark.parametrize("solver", ["native", "cadical-udpb"])
def test_a_plan_has_the_workflows_names(order, solver):
    assert wsp.solve(order, solver).plan == {"create": "clerk", "approve": "manager", "pay": "clerk"}


def test_violations_and_explanations_speak_in_names(order):
    violations = wsp.check(order, {"create": "clerk", "approve": "clerk", "pay": "clerk"})
    assert list(map(str, violations)) == [
        "clerk is not authorised for approve",
        "create and approve must go to different users",
    ]
    stricter = order.copy()
    stricter.capacity("clerk", 1)
    assert wsp.explain(stricter).constraints == [
        "create and pay must go to the same user",
        "clerk may do at most 1 step",
    ]
    assert wsp.solve(order).verdict == "sat"


def test_a_name_is_never_taken_for_a_number_or_for_html():
    workflow = wsp.Workflow(["s2", "<b>u1"])
    workflow.authorise(r"\1<i>", workflow.steps)
    assert "&lt;i&gt;" in wsp.solve(workflow)._repr_html_()
    workflow.separate(workflow.steps)
    assert workflow.constraints == ["s2 and <b>u1 must go to different users"]
    for shown in [workflow, wsp.explain(workflow)]:
        assert "&lt;b&gt;u1" in shown._repr_html_()
        assert "<b>" not in shown._repr_html_()


def test_nothing_is_granted_by_default():
    workflow = wsp.Workflow(["sign", "send"])
    assert str(wsp.explain(workflow)) == "Nobody is authorised for sign, send."
    workflow.authorise("ann", "sign")
    assert wsp.explain(workflow).steps == ["send"]
    workflow.authorize("ann", "send")
    assert wsp.solve(workflow).plan == {"sign": "ann", "send": "ann"}


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("authorise", ["intern", ["create", "aprove"]], "unknown step 'aprove'. Did you mean 'approve'?"),
        ("capacity", ["clerc", 1], "unknown user 'clerc'. Did you mean 'clerk'?"),
        ("separate", ["pay"], "at least 2 steps"),
        ("separate", ["pay", "pay"], "'pay' is listed twice"),
        ("at_most", [-1, ["pay"]], "limit must be a whole number"),
        ("at_least", [1, []], "at least 1 step"),
        ("one_team", [["pay"], ["clerk", "manager"]], "lists of users"),
        ("any_of", [{"pay": ["clerk"]}], "dicts of steps"),
        ("authorise", [["a", "list"], "pay"], "a user's name must be"),
    ],
)
def test_a_refused_rule_changes_nothing(order, method, arguments, message):
    before = order.copy()
    with pytest.raises(wsp.InputError) as raised:
        getattr(order, method)(*arguments)
    assert message in str(raised.value)
    assert order == before
