"""A member of a family is a checked, immutable value, and a family a checked class."""

import copy
import pickle

import numpy as np
import pytest
from scipy import stats

from lifetimes.sound_families import Fisk, Geometric, LogLogistic
from qcplan.guards.errors import InputError
from qcplan.lifetimes.defining.definition import definition_fault
from qcplan.plugin import Derived, Distribution, Parameter
from qcplan_distributions import Exponential, Rayleigh, Weibull


@pytest.mark.parametrize(
    ("family", "values", "message"),
    [
        (Weibull, {"shape": 0}, "above 0"),
        (Weibull, {"shape": np.nan}, "finite number"),
        (Weibull, {"scale": np.inf}, "finite number"),
        (Weibull, {"shape": [1, -1]}, "above 0"),
        (Weibull, {"shape": "2"}, "must be a number"),
        (Weibull, {"shape": ["two"]}, "must be a number"),
        (Weibull, {"shape": True}, "must be a number"),
        (Weibull, {"shap": 2}, "Did you mean 'shape'"),
        (Weibull, {"shape": 2, "SHAPE": 3}, "given twice"),
        (Weibull, {"scale": 2, "theta": 4}, "only one"),
        (Weibull, {"shape": 0.001, "theta": 1e9}, "out of range"),
        (Rayleigh, {"location": -1}, "at least 0"),
        (Geometric, {"p": 1}, "above 0 and below 1"),
    ],
)
def test_unusable_values_are_refused(family, values, message):
    with pytest.raises(InputError, match=message):
        family(**values)


@pytest.mark.parametrize("function", ["cdf", "pdf", "hazard", "quantile"])
def test_an_unknown_parameter_is_asked_for_by_its_option(function):
    with pytest.raises(InputError, match="Give `scale=X`"):
        getattr(LogLogistic(shape=2), function)(0.5)


def test_derived_parameters_convert_both_ways():
    # theta = scale ** shape, theta = 2 * scale ** 2, and rate = 1 / scale.
    assert Weibull(shape=2, theta=9).scale == pytest.approx(3)
    assert Rayleigh(scale=3).derived_params == {"theta": 18}
    assert Exponential(rate=0.25).params == {"scale": 4}
    assert Weibull(theta=8).unknown == ("shape",)
    assert Weibull(theta=8).with_params(shape=3).scale == pytest.approx(2)


def test_a_member_cannot_be_changed():
    shapes = np.array([1.0, 2.0])
    member = Weibull(shape=shapes, scale=3)
    shapes[0] = 9
    with pytest.raises(AttributeError, match="immutable"):
        member.scale = 4
    with pytest.raises(AttributeError, match="immutable"):
        del member.scale
    with pytest.raises(TypeError):
        member.params["scale"] = 4
    with pytest.raises(ValueError, match="read-only"):
        member.shape[0] = 9
    assert member.with_params(scale=None).unknown == ("scale",)
    assert member == Weibull(shape=[1, 2], scale=3)


@pytest.mark.parametrize("member", [Weibull(), Weibull(shape=2, theta=9), Rayleigh(scale=1.5)])
def test_pickles_copies_and_reprs_give_an_equal_member(member):
    for twin in (pickle.loads(pickle.dumps(member)), copy.deepcopy(member), eval(repr(member))):
        assert (twin, hash(twin), twin.params) == (member, hash(member), member.params)


def test_members_differ_by_family_and_by_value():
    assert len({Weibull(shape=2), Weibull(shape=3), LogLogistic(shape=2), Weibull(shape=2.0)}) == 3
    assert repr(Weibull(shape=2, scale=1000)) == "Weibull(shape=2.0, scale=1000.0)"


def with_shape(*arguments, **keywords):
    return {"parameters": (Parameter(*arguments, **keywords), Parameter("scale"))}


@pytest.mark.parametrize(
    ("base", "body", "message"),
    [
        (LogLogistic, {"name": "two words"}, "needs a `name`"),
        (LogLogistic, {"name": "Auto"}, "other than 'auto'"),
        (LogLogistic, {"parameters": Parameter("scale")}, "must be a tuple"),
        (LogLogistic, {"quality": "size"}, "not 'size'"),
        (LogLogistic, {"paper": np.log}, "must be a Paper"),
        (LogLogistic, {"trial_values": {"shape": 2}}, "tuple of dictionaries"),
        (LogLogistic, {"derived": (Derived("theta", power="k"),)}, "the power 'k'"),
        (LogLogistic, {"derived": (Derived("theta", power=0),)}, "other than 0"),
        (LogLogistic, with_shape("Scale"), "twice"),
        (LogLogistic, with_shape("lambda"), "unused Python name"),
        (LogLogistic, with_shape("mode"), "unused Python name"),
        (LogLogistic, with_shape(2), "not text"),
        (LogLogistic, with_shape("k", low=2, high=1), "impossible domain"),
        (Distribution, {"name": "x", **with_shape("k")}, "has no CDF"),
        (Fisk, {"source": stats.fisk(2)}, "has not been called"),
        (Fisk, {"source": stats.poisson}, "must be a continuous"),
        (Fisk, {"source": stats.maxwell}, "its source takes 0"),
    ],
)
def test_an_unusable_class_is_told_what_to_mend(base, body, message):
    assert message in definition_fault(type("Faulty", (base,), body))
