import pytest

from auricle.flow.asic.truth_tables import evaluate
from auricle.spec import AuricleError

A, B, C = 0b10101010, 0b11001100, 0b11110000


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("(!((A B)+C))", ~(A & B | C)),
        ("(A&!B) | (!A&C)", A & ~B | ~A & C),
        ("A + B*C'", A | B & ~C),
        ("A B^C", A & (B ^ C)),
        ("(A+B)' (C)", ~(A | B) & C),
        ("1", -1),
    ],
)
def test_a_function_is_read_by_libertys_rules(text, column):
    assert evaluate(text, {"A": A, "B": B, "C": C}) & 0xFF == column & 0xFF


@pytest.mark.parametrize("text", ["", "(A", "A)", "A +", "A & D"])
def test_a_broken_function_is_refused(text):
    with pytest.raises(AuricleError, match="cannot be read"):
        evaluate(text, {"A": A})
