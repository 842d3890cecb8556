"""Edits to the steps of a saved map, as a forger would make them."""

from dataclasses import replace

from modcurves.arithmetic.program import Formula, Quotient, Step


def as_case(function):
    return Quotient(Formula.from_polynomial(function.numerator), Formula.from_polynomial(function.denominator))


def plain_step(name, formula):
    return Step(name, (Quotient(Formula.of(formula), Formula.of(1)),))


def using(step, old, new):
    """The step with the formula `new` in place of the name `old`."""

    def formula(f):
        return Formula.of(f({n: new if n == old else Formula.name(n) for n in f.names}))

    return Step(step.name, tuple(Quotient(formula(c.numerator), formula(c.denominator)) for c in step.cases))


def _name(generator):
    """One that a file can hold, and that looks like a true one."""
    return generator.choice("STUGHXmabfghenxyzYw") + generator.choice(["", "0", "1", "2", "3", "4", "7", "01", "999"])


def _position(steps, generator):
    """Most often one of the last steps, whose formulas the file chooses."""
    return generator.randrange(max(len(steps) - 10, 0) if generator.random() < 0.7 else 0, len(steps))


def add(steps, generator):
    """A new step, which a later one uses in a multiple of the prime 2³¹ − 1, or which none uses."""
    at, name = _position(steps, generator), _name(generator)
    earlier = [Formula.name(n) for n in ("u", "v", *(step.name for step in steps[:at]))]
    value = generator.choice([1, generator.choice(earlier), generator.choice(earlier) * generator.choice(earlier)])
    if generator.random() < 0.8:
        (first, *rest), term = steps[at].cases, Formula.name(name) * (2**31 - 1)
        steps[at] = Step(steps[at].name, (replace(first, numerator=first.numerator + term), *rest))
    return [*steps[:at], plain_step(name, value), *steps[at:]]


def rename(steps, generator):
    old, new = steps[_position(steps, generator)].name, _name(generator)
    return [replace(using(s, old, Formula.name(new)), name=new if s.name == old else s.name) for s in steps]


def shadow(steps, generator):
    """A second step of one name; or the first moves to another name, and a multiple of it takes its place."""
    at, factor = _position(steps, generator), generator.choice([1, -1, 2**31])
    old, new = steps[at].name, generator.choice([steps[at].name, _name(generator), _name(generator)])
    return [*steps[:at], replace(steps[at], name=new), plain_step(old, Formula.name(new) * factor), *steps[at + 1 :]]


def reorder(steps, generator):
    at = _position(steps, generator)
    steps.insert(max(at - generator.randint(1, 3), 0), steps.pop(at))
    return steps


def exchange(steps, generator):
    """Two neighbours change places and names, and the later steps may or may not follow."""
    at = max(_position(steps, generator), 1)
    first, second = steps[at - 1].name, steps[at].name
    steps[at - 1 : at + 1] = Step(first, steps[at].cases), Step(second, steps[at - 1].cases)
    for old, new in ((first, "k1"), (second, first), ("k1", second)) if generator.random() < 0.7 else ():
        steps[at + 1 :] = [using(step, old, Formula.name(new)) for step in steps[at + 1 :]]
    return steps


def add_case(steps, generator):
    at = _position(steps, generator)
    cases, other = list(steps[at].cases), generator.choice(generator.choice(steps[max(at - 2, 0) : at + 1]).cases)
    cases.insert(generator.randint(0, len(cases)), other)
    return [*steps[:at], Step(steps[at].name, tuple(cases)), *steps[at + 1 :]]


def remove(steps, generator):
    del steps[_position(steps, generator)]
    return steps


EDITS = (add, rename, shadow, reorder, exchange, add_case, remove)
