"""Repair as a CP-SAT model under PBPB, which shares nothing with the native search. A test and a benchmark use it."""

import itertools
import math
import time
from collections.abc import Iterable, Sequence
from typing import Any

import wsp_lab as wsp
from ortools.sat.python import cp_model

Literal = Any


class RepairModel:
    """Weights are whole numbers, or infinite for what is hard."""

    def __init__(self, instance: wsp.Instance, weights: Sequence[float], grant_cost: float) -> None:
        self.instance = instance
        self.model: Any = cp_model.CpModel()
        self.users = range(1, instance.n + 1)
        self.steps = range(1, instance.k + 1)
        self.takes = {
            step: {user: self.new() for user in (self.users if grant_cost < math.inf else instance.authorised(step))}
            for step in self.steps
        }
        self.together = {pair: self.new() for pair in itertools.combinations(self.steps, 2)}
        self.state_plans()
        costs = []
        for step in self.steps if grant_cost < math.inf else []:
            costs.append(int(grant_cost) * (1 - self.goes_to(step, instance.authorised(step))))
        for constraint, weight in zip(instance.constraints, weights, strict=True):
            holds = self.new()
            self.require(constraint, holds)
            if weight < math.inf:
                costs.append(int(weight) * (1 - holds))
            else:
                self.model.add(holds == 1)
        self.model.minimize(sum(costs))

    def cheapest(self, time_limit: float = math.inf) -> tuple[float | None, float]:
        """The least cost, and the CPU seconds on one thread. It is `None` if there is none, and NaN if time ran out."""
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.max_time_in_seconds = time_limit
        start = time.process_time()
        status = solver.solve(self.model)
        costs = {cp_model.OPTIMAL: round(solver.objective_value, 0), cp_model.INFEASIBLE: None}
        return costs.get(status, math.nan), time.process_time() - start

    def new(self) -> Literal:
        return self.model.new_bool_var("")

    def state_plans(self) -> None:
        for takers in self.takes.values():
            self.model.add_exactly_one(takers.values())
        for (first, second), together in self.together.items():
            for one, other in [(first, second), (second, first)]:
                for user, takes in self.takes[one].items():
                    self.model.add_bool_or([~together, ~takes, self.takes[other].get(user, False)])
            for user in self.takes[first].keys() & self.takes[second].keys():
                self.model.add_bool_or([together, ~self.takes[first][user], ~self.takes[second][user]])
        for triple in itertools.combinations(self.steps, 3):
            a, b, c = (self.together[pair] for pair in itertools.combinations(triple, 2))
            for clause in [(~a, ~b, c), (~a, b, ~c), (a, ~b, ~c)]:
                self.model.add_bool_or(clause)

    def goes_to(self, step: int, users: Iterable[int]) -> Literal:
        return sum(self.takes[step].get(user, 0) for user in users)

    def any_of(self, literals: Sequence[Literal]) -> Literal:
        result = self.new()
        self.model.add_max_equality(result, [0, *literals])
        return result

    def count(self, steps: Sequence[int], by: str | None) -> Literal:
        """How many users, or classes, the steps have."""
        scope = sorted(set(steps))
        if by is None:
            return sum(1 - self.any_of([self.together[a, b] for a in scope if a < b]) for b in scope)
        values = self.instance.attributes[by]
        classes = [[user for user in self.users if values[user - 1] == value] for value in sorted(set(values))]
        return sum(self.any_of([self.goes_to(step, members) for step in scope]) for members in classes)

    def within(self, pairs: Iterable[tuple[int, Iterable[int]]]) -> Literal:
        """If it is true, each step goes to one of its users."""
        result = self.new()
        for step, users in pairs:
            self.model.add(self.goes_to(step, users) == 1).only_enforce_if(result)
        return result

    def implying(self, statement: Literal) -> Literal:
        result = self.new()
        self.model.add(statement).only_enforce_if(result)
        return result

    def require(self, constraint: wsp.Constraint, holds: Literal) -> None:
        if (constraint.type, constraint.by, len(constraint.steps)) == ("sod", None, 2):
            self.model.add_implication(holds, ~self.together[min(constraint.steps), max(constraint.steps)])
        else:
            self.model.add_bool_or(self.ways_to_hold(constraint)).only_enforce_if(holds)

    def ways_to_hold(self, constraint: wsp.Constraint) -> list[Literal]:
        steps, sets, limit = constraint.steps, constraint.user_sets, constraint.limit or 0
        match constraint.type:
            case "sod" | "at-least":
                least = len(steps) if constraint.type == "sod" else limit
                return [self.implying(self.count(steps, constraint.by) >= least)]
            case "bod" | "at-most":
                return [self.implying(self.count(steps, constraint.by) <= (1 if constraint.type == "bod" else limit))]
            case "senior":
                grades = [int(value) for value in self.instance.attributes[str(constraint.by)]]
                senior, junior = (sum(grades[user - 1] * it for user, it in self.takes[step].items()) for step in steps)
                return [self.implying(senior > junior)]
            case "sual":
                return [self.implying(self.count(steps, None) > limit), self.within((step, sets[0]) for step in steps)]
            case "wl":
                return [self.within((step, team) for step in steps) for team in sets]
            case "ada":
                return [self.within([(steps[0], set(self.users) - set(sets[0]))]), self.within([(steps[1], sets[1])])]
            case "capacity":
                return [self.implying(sum(self.goes_to(step, sets[0]) for step in self.steps) <= limit)]
        escapes = [
            self.implying(self.count(scope, None) > bound if kind == "at-most" else self.count(scope, None) < bound)
            for kind, bound, scope in constraint.when
        ]
        return escapes + [self.within(option) for option in constraint.options]
