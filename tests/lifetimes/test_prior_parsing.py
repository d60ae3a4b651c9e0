import pytest

from qcplan.guards.errors import InputError
from qcplan.lifetimes.priors import Loss, parse_loss, parse_prior


@pytest.mark.parametrize(
    ("text", "a", "b"),
    # The density is x ** -(a + 1) * exp(-b / x), so x ** -C has a = C - 1.
    [(None, 0, 0), ("Jeffreys", 0, 0), ("power:3", 2, 0), ("invgamma: 3, 9e3", 3, 9000)],
)
def test_priors(text, a, b):
    prior = parse_prior(text)
    assert (prior.a, prior.b) == (a, b)


def test_losses():
    parsed = [parse_loss(text) for text in (None, "quadratic", "mlinex:-2")]
    assert parsed == [None, Loss("quadratic"), Loss("mlinex", -2)]


@pytest.mark.parametrize(
    ("parse", "text", "message"),
    [
        (parse_prior, "jefreys", "Did you mean 'jeffreys'"),
        (parse_prior, "jeffreys:1", "just jeffreys"),
        (parse_prior, "power", "power:C"),
        (parse_prior, "power:1,5", "power:C"),
        (parse_prior, "power:inf", "power:C"),
        (parse_prior, "invgamma:3,x", "invgamma:A,B"),
        (parse_prior, "invgamma:0,1", "above 0"),
        (parse_loss, "mlinex:0", "neither 0 nor huge"),
        (parse_loss, "absolute", "Choose from squared, quadratic or mlinex"),
    ],
)
def test_unreadable_text_is_refused_with_the_form_to_use(parse, text, message):
    with pytest.raises(InputError, match=message):
        parse(text)
