"""The steps that a saved map may have, and the test that it has no others. It uses no series, so loading can afford it.

A map starts with definitions, whose forms are known, and goes on with steps whose formulas the file chooses.
`modcurves.forms.reading` finds the forms of those.
"""

from collections.abc import Set
from dataclasses import dataclass
from itertools import zip_longest

from modcurves.arithmetic.program import Program, Step
from modcurves.errors import ProofError, require


@dataclass(frozen=True)
class Slot:
    """The place of one step whose formulas the file chooses."""

    name: str
    #: The names that its formulas may use.
    uses: Set[str]
    #: The most formulas that it may have.
    cases: int = 1
    #: Whether it is a linear combination, over Q, of defined forms.
    is_linear: bool = False
    #: Whether it must be proven to have no pole, although its formula divides by a form.
    is_holomorphic: bool = False


@dataclass(frozen=True)
class Outline:
    """Every step of a map, in order.

    >>> from modcurves.arithmetic.program import ProgramBuilder
    >>> builder = ProgramBuilder("u", "v")
    >>> u, v = builder.inputs
    >>> _ = builder.let("t", builder.let("G1", u * v) + u)
    >>> outline = Outline(("u", "v"), (builder.steps[0],), (Slot("t", {"G1"}),), ("t",))
    >>> outline.later_steps(builder.finish("t"))
    Traceback (most recent call last):
    modcurves.errors.ProofError: it is not true that t may use u
    """

    inputs: tuple[str, ...]
    definitions: tuple[Step, ...]
    slots: tuple[Slot, ...]
    outputs: tuple[str, ...]

    def later_steps(self, program: Program) -> list[tuple[Slot, Step]]:
        """The program's steps after the definitions, each in its slot. Any other program raises `ProofError`."""
        require(program.inputs == self.inputs, f"the map takes ({', '.join(self.inputs)})")
        require(program.outputs == self.outputs, f"the map gives ({', '.join(self.outputs)})")
        known = set(self.inputs)
        expected: tuple[Step | Slot, ...] = (*self.definitions, *self.slots)
        for step, place in zip_longest(program.steps, expected):
            if step is None:
                raise ProofError(f"the map lacks the step {place.name}")
            if place is None or step.name != place.name:
                raise ProofError(f"the step {step.name} is not expected where it stands")
            require(step.name not in known, f"{step.name} is defined once")
            # The definitions come first, so this also keeps each from resting on a step that the file chooses.
            names = step.names
            require(names <= known, f"{step.name} uses only earlier names")
            if isinstance(place, Step):
                require(step == place, f"{step.name} is as defined")
            else:
                require(names <= place.uses, f"{step.name} may use {min(names - set(place.uses), default='')}")
                _require_cases(step, place)
            known.add(step.name)
        require(known >= set(self.outputs), "each output is a step")
        return list(zip(self.slots, program.steps[len(self.definitions) :], strict=True))


def _require_cases(step: Step, slot: Slot) -> None:
    require(0 < len(step.cases) <= slot.cases, f"{step.name} has no more formulas than {slot.cases}, and at least one")
    require(all(c.numerator.terms and c.denominator.terms for c in step.cases), f"no formula for {step.name} holds a 0")
    shapes = [frozenset(case.denominator.terms) for case in step.cases]
    require(
        len(set(shapes)) == len(shapes) and all(case.denominator.names for case in step.cases[:-1]),
        f"each formula for {step.name} can have a value where those before it have none",
    )
    if slot.is_linear:
        require(
            all(
                not case.denominator.names and all([e for _, e in m] == [1] for m in case.numerator.terms)
                for case in step.cases
            ),
            f"{step.name} is a linear combination of forms",
        )
