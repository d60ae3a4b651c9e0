import pytest

from qcplan.wording.names import same_name, similar_names


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("0041", "41"),
        ("41.0", "'041"),
        ("\u0664\u0661", "41"),
        ("Acme.", " ACME"),
        ("A 1", "a1"),
        ("Bolt-on_kit", "bolt on kit"),
        ("\u200fL7", "\uff2c7"),
    ],
)
def test_two_spellings_are_one_name(one, other):
    assert same_name(one, other)


@pytest.mark.parametrize(
    ("one", "other"),
    [("1_11", "11_1"), ("1-11", "11-1"), ("1,000", "1"), ("4.10", "4.1"), ("410", "41"), (".", "")],
)
def test_different_names_stay_apart(one, other):
    assert not same_name(one, other)


@pytest.mark.parametrize("slip", ["Acme Ltd", "Acne", "Amce", "A.C.M.E", "Acm\xe9"])
def test_a_slip_is_near_the_name_that_was_meant(slip):
    assert similar_names(slip, ["Best", "Acme", "Zenith"]) == ["Acme"]


def test_another_name_and_the_same_name_are_no_slips():
    assert similar_names("Best", ["best", "Acme"]) == []
