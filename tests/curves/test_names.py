import pytest

import modcurves as mc
from modcurves.curves.names import parse_name

SPELLINGS = {
    "X0(125)+": [
        "X^+_0(125)",
        "X^{+}_{0}(125)",
        "X⁺₀(125)",
        "X0plus(125)",
        "X0(125)plus",
        "X0_125_plus",
        "X0Plus(125)",
    ],
    "X0(370)*": ["X0star(370)", r"X^\ast_0(370)", r"X_0^{\star}(370)", "X0_370_star", r"X_0^{\mathrm{star}}(370)"],
    "X0(1)": ["X(1)", "SL2Z", "Modular Group SL(2,Z)", "X0_1"],
    "X0(11)": [
        *(r"\mathrm{X}_0\left(11\right)", r"\(X_0(11)\)", "Gamma0(11)", r"X(\Gamma_0(11))", "Γ₀(11)", "X0_11"),
        *("Congruence Subgroup Gamma0(11)", "SmallModularCurve(11)", "X0NQuotient(11, [])"),
    ],
    "X1(13)": [r"X_{\pm1}(13)", r"X_{\pm 1}(13)", "Gamma1(13)", "X1_13"],
    "X0(105)/w3,w35": [
        r"X_0(105)/\left\langle w_3,\, w_{35} \right\rangle",
        "X0_105_w3_w35",
        "X0NQuotient(105, [3, 35])",
        "ModularCurveQuotient(105,[3,35])",
    ],
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_other_spellings(name):
    assert {parse_name(text) for text in SPELLINGS[name]} == {parse_name(name)}


@pytest.mark.parametrize("name", ["X0(11)", "X0(37)+", "X0(30)/w5", "X1(7)"])
def test_a_repr_is_a_name(name):
    assert parse_name(repr(mc.modular_curve(name))).name == name


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((text, "names no curve") for text in ("X13", "X_11", "X011", "Gamma0(30)+", "X^+_0(30)*", "X1plus(13)")),
        *((text, "names no curve") for text in ("X0_1_1", r"X_0(1\,1)", "X_{ns}^*(13)", "X^+(7)", "X_1(2,14,3)")),
    ],
)
def test_no_name_is_guessed(text, cause):
    with pytest.raises(mc.InputError, match=cause):
        parse_name(text)
