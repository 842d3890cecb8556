"""Arithmetic modulo an odd prime p < 2³¹, in Montgomery's form: x is held as x·2³² mod p, in 32 bits.

Bounds: a sum of two residues is below 2³². `reduce` takes t < p·2³², which two products of residues
never reach together, and then t + m·p < 2p·2³² < 2⁶⁴. Every operand is cast, because Numba would
turn a mix of signed and unsigned 64-bit integers into floats. The loops vectorise.
"""

from typing import NamedTuple, TypeVar

import numpy as np
from numpy import uint32, uint64
from numpy.typing import NDArray

from modcurves.arithmetic.compiling import helper
from modcurves.arithmetic.rings import Integers
from modcurves.fields.finite import z_squared

Word = np.uint32
DoubleWord = np.uint64
Words = NDArray[Word]
_Values = TypeVar("_Values", int, Integers)


class Modulus(NamedTuple):
    p: Word
    #: −1/p modulo 2³².
    inverse: Word
    #: The rest are in Montgomery's form: 1, 2³², 1/2 and z².
    one: Word
    radix: Word
    half: Word
    z_squared: Word
    #: p − 1 = odd·2^twos, and g = (z²)^odd generates the 2-power roots of unity.
    odd: Word
    twos: Word
    generator: Word
    #: (z²)^((odd − 1)/2), whose square is g/z².
    bridge: Word


def montgomery(x: _Values, p: int) -> _Values:
    """Montgomery's form of an integer, or of an array of residues."""
    return (x << 32) % p


def modulus(p: int) -> Modulus:
    n, twos = z_squared(p) % p, ((p - 1) & (1 - p)).bit_length() - 1
    odd = (p - 1) >> twos
    one, radix, half, square, generator, bridge = (
        montgomery(x, p) for x in (1, 2**32, (p + 1) // 2, n, pow(n, odd, p), pow(n, odd // 2, p))
    )
    return Modulus(*map(uint32, (p, pow(-p, -1, 2**32), one, radix, half, square, odd, twos, generator, bridge)))


@helper
def add(x: Word, y: Word, m: Modulus) -> Word:
    total = uint32(x + y)
    return min(total, uint32(total - m.p))  # the wrong one has wrapped round


@helper
def subtract(x: Word, y: Word, m: Modulus) -> Word:
    difference = uint32(x - y)
    return min(difference, uint32(difference + m.p))


@helper
def reduce(t: DoubleWord, m: Modulus) -> Word:
    """t/2³² modulo p."""
    multiple = uint32(uint32(t) * m.inverse)
    result = uint32((uint64(t) + uint64(multiple) * uint64(m.p)) >> uint64(32))
    return min(result, uint32(result - m.p))


@helper
def multiply(x: Word, y: Word, m: Modulus) -> Word:
    return reduce(uint64(x) * uint64(y), m)


@helper
def dot(x: Word, y: Word, u: Word, v: Word, m: Modulus) -> Word:
    """x·y + u·v."""
    return reduce(uint64(x) * uint64(y) + uint64(u) * uint64(v), m)


@helper
def times(a: Word, b: Word, c: Word, d: Word, m: Modulus) -> tuple[Word, Word]:
    """(a + b·z)(c + d·z)."""
    return dot(a, c, b, multiply(d, m.z_squared, m), m), dot(a, d, b, c, m)


@helper
def inverse_roots(values: Words, roots: Words, defect: Words, probe: Words, m: Modulus) -> None:
    """Set roots so that roots²·values is 1 for a square and 1/g for a non-square. `defect` gets that product.

    This is Tonelli–Shanks with no branch on the data, so that a batch moves in step.
    """
    count = len(values)
    for i in range(count):
        roots[i] = m.one
    exponent = np.int64(m.odd) >> 1
    for bit in range(30, -1, -1):
        if exponent >> (bit + 1):
            for i in range(count):
                roots[i] = multiply(roots[i], roots[i], m)
        if exponent >> bit & 1:
            for i in range(count):
                roots[i] = multiply(roots[i], values[i], m)
    for i in range(count):
        defect[i] = multiply(multiply(roots[i], roots[i], m), values[i], m)
    twos = np.int64(m.twos)
    if twos == 1:
        return
    # Make `defect` a square by a factor g, then clear the bits of its logarithm from the lowest up.
    step, last = m.generator, m.one
    for level in range(twos):
        for i in range(count):
            probe[i] = defect[i]
        for _ in range(twos - 1 - level):
            for i in range(count):
                probe[i] = multiply(probe[i], probe[i], m)
        for i in range(count):
            wrong = probe[i] != m.one
            defect[i] = multiply(defect[i], step if wrong else m.one, m)
            roots[i] = multiply(roots[i], last if wrong else m.one, m)
        step, last = multiply(step, step, m), step
    for i in range(count):
        defect[i] = multiply(multiply(roots[i], roots[i], m), values[i], m)


@helper
def square_roots(real: Words, imaginary: Words, work: Words, m: Modulus) -> None:
    """Replace each square a + b·z of F_{p²} by a root. `work` has four rows, at least as long.

    With t = (a ± √(a² − z²b²))/2 non-zero, the root is √t + z·b/(2√t), or if t is no square,
    b/(2w) + z·w for w = √(t/z²). One inverse square root gives both parts.
    """
    count = len(real)
    values, roots, defect, probe = work[0, :count], work[1, :count], work[2, :count], work[3, :count]
    for i in range(count):
        a, b = real[i], imaginary[i]
        values[i] = subtract(multiply(a, a, m), multiply(multiply(b, b, m), m.z_squared, m), m)
    inverse_roots(values, roots, defect, probe, m)
    for i in range(count):
        t = multiply(add(real[i], multiply(roots[i], values[i], m), m), m.half, m)
        values[i] = real[i] if t == 0 else t  # t = 0 only if b = 0, and then the other choice is a
    inverse_roots(values, roots, defect, probe, m)
    for i in range(count):
        # For a non-square, roots·bridge is 1/√(t·z²).
        square = defect[i] == m.one
        inverse = multiply(roots[i], m.one if square else m.bridge, m)
        root, cofactor = (
            multiply(inverse, values[i], m),
            multiply(multiply(inverse, imaginary[i], m), m.half, m),
        )
        real[i] = root if square else multiply(cofactor, m.z_squared, m)
        imaginary[i] = cofactor if square else root
