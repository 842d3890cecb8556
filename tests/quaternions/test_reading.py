import pytest

import modcurves as mc
from modcurves.quaternions.algebra import quaternion_text, start_order
from modcurves.quaternions.reading import as_lattice, as_left_ideal

ORDER = start_order(103)
ROWS = ["1/2, 0, 1/2, 0", "0, 1/2, 0, 1/2", "0, 0, -1, 0", "0, 0, 0, 1"]
ELEMENTS = ["(1 + j)/2", "(i + k)/2", "-j", "k"]


@pytest.mark.parametrize(
    "given",
    [
        list(ORDER.basis),
        [tuple(row.split(",")) for row in ROWS],
        *(
            whole.format(between.join(map(one.format, items)))
            for one, items in (("({})", ROWS), ("[{}]", ROWS), ("{}", ELEMENTS))
            for between in (", ", ",\n", "\n", "\r\n\r\n")
            for whole in ("{}", "[{}]", "[\n{}\n]\n")
        ),
        *(whole.format(", ".join(ELEMENTS)) for whole in ("{},", "[{},]", "({},\n)", "<{}>", "\ufeff{}")),
        "\n".join(ROWS),
        "\n".join(f"[{row.replace(',', '  ')}]" for row in ROWS),
        "[1/2\n + 1/2*j, 1/2*i +\n 1/2*k, j\n - k, k]",
    ],
)
def test_an_order_as_people_write_it(given):
    assert as_lattice(given, None, ORDER.algebra) == ORDER


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("(1 + j)/2, i", "not by 2"),
        ("(1 + j)/2\n(i + k)/2\nj\n- i\nk", "starts with a sign"),
        ("1, i\n-j\n-k", "commas between all"),
        ("1, i,, j, k", "ends too soon"),
        ("(1, 0, 0), i, j, k", "unexpected"),
        ("(1, 0, 0, i), i, j, k", "rational"),
        ("(0.5, 0, 0.5, 0), i, j, k", "unexpected"),
        ("", "not by 0"),
    ],
)
def test_orders_that_are_refused(given, cause):
    with pytest.raises(mc.InputError, match=cause):
        as_lattice(given, None, ORDER.algebra)


def test_two_generators_give_a_left_ideal():
    rings = mc.endomorphism_rings(103)
    for j in map(tuple, rings.vertices.tolist()):
        ideal = rings.ideal(j)
        n = int(ideal.norm)
        sums = (tuple(a + c * b for a, b in zip(*ideal.basis[:2], strict=True)) for c in range(6))
        alpha = next(x for x in sums if as_left_ideal((n, x), ORDER).norm == n)
        text = quaternion_text(alpha)
        for given in ((n, alpha), [text, n], f"({n}, {text})", f"⟨{n}, {text}⟩", f"{n}\n{text}"):
            assert as_left_ideal(given, ORDER) == ideal
        assert rings.j_of_ideal(f"{n}, [{', '.join(map(str, alpha))}]") == j
    for given, cause in (("0, 0", "rank 0"), ("2, i, j", "two generators")):
        with pytest.raises(mc.InputError, match=cause):
            rings.j_of_ideal(given)
