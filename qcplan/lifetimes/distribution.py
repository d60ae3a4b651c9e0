"""A lifetime distribution: a family is a subclass, and its members are the instances."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property, wraps
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.lifetimes.defining import from_cdf
from qcplan.lifetimes.parameters import Derived, Paper, Parameter, from_line, power_of
from qcplan.numerics.arrays import Array, floats
from qcplan.values import notebook
from qcplan.values.frozen import FrozenMap
from qcplan.wording.words import listed


class Moments(NamedTuple):
    """The mean, variance, skewness and excess kurtosis that `Distribution.moments` returns.

    A moment is infinite where its integral diverges, and NaN where it is undefined.

    Examples
    --------
    >>> Moments(mean=1000.0, variance=1e6, skewness=2.0, excess_kurtosis=6.0).mean
    1000.0
    """

    mean: Any
    variance: Any
    skewness: Any
    excess_kurtosis: Any


# Each function's value before the first possible failure, and at infinity.
_OUTSIDE = {
    "cdf": (0.0, 1.0),
    "reliability": (1.0, 0.0),
    "log_reliability": (0.0, -np.inf),
    "pdf": (0.0, 0.0),
    "log_pdf": (-np.inf, -np.inf),
}
# A computed fraction may pass 0 or 1 by this much.
_ROUNDING = 1e-9
# Below these log reliabilities a density has lost its digits: the first if the family gives
# `log_pdf`, and the second if it does not.
_REMOTE_FOR_LOGS, _REMOTE = -1e4, -500
# A uniform number of 0 would give a life of 0, so it is replaced by half of the next one up.
_LEAST_UNIFORM = 2.0**-54


def _argument(given: Any, function: str) -> Array:
    """Check a function's argument. NaN is allowed: a search uses it for a row with no answer."""
    name = "`p`" if function == "quantile" else "`t`"
    try:
        values = np.asarray(given)
        kind = values.dtype.kind
        if kind not in "fiubO" or (kind == "O" and None in values):
            raise TypeError
        values = floats(values)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number or numbers, not {given!r:.60}.") from None
    if function == "quantile" and (wrong := np.abs(values - 0.5) > 0.5 + _ROUNDING).any():
        raise InputError(
            f"`p` is {values[wrong].flat[0]:g}. Give the fraction failed, from 0 to 1: 0.1 for B10."
        )
    return values


def _guarded(method: Callable[..., Any]) -> Any:
    """Wrap a formula, so that it gets only float arrays and is right outside its support."""
    name = method.__name__

    @wraps(method)
    def guarded(self: Distribution, t: Any) -> Array:
        # Read-only, or `t /= scale` in a formula would change the caller's data.
        values = _argument(t, name).view()
        values.flags.writeable = False
        with np.errstate(all="ignore"):
            result = floats(method(self, values))
            if name in _OUTSIDE and values.size:
                first = self.earliest()
                if not values.min() > np.max(first):
                    early = values < first if name.endswith("pdf") else values <= first
                    result = np.where(early, _OUTSIDE[name][0], result)
                if not values.max() < np.inf:
                    result = np.where(values == np.inf, _OUTSIDE[name][1], result)
        return result[()]

    return guarded


class Distribution:
    """A lifetime distribution, such as `Weibull(shape=2, scale=1000)`. It cannot be changed.

    A subclass is a family, and an instance is a member of that family. A family needs only
    `name`, `parameters`, `quality` and `cdf`. It may override any other function for speed or
    accuracy. A formula reads the parameters as attributes, and they may be arrays that
    broadcast against its argument.

    Parameters
    ----------
    **known : float
        The values of the parameters, by name. A parameter that is left out is unknown: a fit
        estimates it, and a plan solves the quality parameter from the specified life.

    Examples
    --------
    >>> from qcplan.plugin import Parameter
    >>> class Lomax(Distribution):
    ...     name = "lomax"
    ...     parameters = (Parameter("shape"), Parameter("scale"))
    ...     quality = "scale"
    ...     def cdf(self, t):
    ...         return 1 - (1 + t / self.scale) ** -self.shape
    >>> float(Lomax(shape=2, scale=1000).reliability(1000))
    0.25
    >>> Lomax(shape=2).unknown
    ('scale',)
    """

    name: ClassVar[str]
    title: ClassVar[str] = ""
    """The name in full, for reports, if `name` is short for it."""
    parameters: ClassVar[tuple[Parameter, ...]]
    quality: ClassVar[str] = "scale"
    """The parameter that moves with lot quality. Life must grow with it."""
    derived: ClassVar[tuple[Derived, ...]] = ()
    paper: ClassVar[Paper | None] = None
    estimators: ClassVar[tuple[Any, ...]] = ()
    """Estimators to add to the general ones, or to try before those of the same name."""
    trial_values: ClassVar[tuple[Mapping[str, float], ...]] = ()
    """Parameter values for the conformance suite to try, if its own choices do not suit."""

    _given: dict[str, Any]
    _params: dict[str, Any]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for name in (*_OUTSIDE, "hazard", "quantile"):
            owner = next(base for base in cls.__mro__ if name in vars(base))
            unguarded = owner is cls or not issubclass(owner, Distribution)
            if unguarded and callable(method := getattr(cls, name)):
                setattr(cls, name, _guarded(_named(method, name)))

    def __init__(self, /, **known: Any) -> None:
        if not known:
            self._hold(_defaults(self))
            return
        domains = {item.name: item for item in self.parameters}
        domains |= {item.name: Parameter(item.name) for item in self.derived}
        given, own_names = {}, [item.name for item in self.parameters]
        for typed, value in known.items():
            name = checks.choice(typed, f"{self.name} parameter", domains)
            if name in given:
                raise InputError(f"The {name} is given twice. Give it once.")
            given[name] = (
                _frozen(value, name) if np.ndim(value) else checks.real(value, f"The {name}")
            )
            allowed = domains[name].allows(given[name]).all()
            if not (allowed or (name in own_names and is_allowed(self, name, given[name]).all())):
                raise InputError(
                    f"The {name} is {value}. Give a finite number {domains[name].domain}."
                )
        forms = [name for name in (self.quality, *(d.name for d in self.derived)) if name in given]
        if len(forms) > 1:
            raise InputError(f"The {listed(forms)} each fix the other. Give only one of them.")
        self._hold(_defaults(self) | given)
        quality = self._params.get(self.quality)
        if quality is not None and not domains[self.quality].allows(quality).all():
            raise InputError(f"This {forms[0]} puts the {self.quality} out of range. Check it.")

    def _hold(self, given: dict[str, Any]) -> None:
        params = given
        for form in self.derived:
            if form.name in given and (not isinstance(form.power, str) or form.power in given):
                with np.errstate(all="ignore"):
                    quality = (floats(given[form.name]) / form.factor) ** (
                        1 / power_of(form, given)
                    )
                params = given | {self.quality: quality if quality.ndim else float(quality)}
        vars(self).update(_given=given, _params=params)

    def __getattr__(self, name: str) -> Any:
        if name in vars(self).get("_params", ()):
            return floats(self._params[name])[()]
        if any(item.name == name for item in getattr(type(self), "parameters", ())):
            raise _missing(self, self.unknown)
        raise AttributeError(f"'{type(self).__name__}' has no attribute '{name}'")

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A distribution is immutable. Use with_params for a changed copy.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __eq__(self, other: object) -> bool:
        return (
            type(other) is type(self)
            and self._given.keys() == other._given.keys()
            and all(np.array_equal(self._given[name], other._given[name]) for name in self._given)
        )

    def __hash__(self) -> int:
        return hash((type(self), frozenset(self._given)))

    def _asdict(self) -> dict[str, Any]:
        """Return the fields that stand for this distribution in JSON."""
        params = {item.name: self.params.get(item.name) for item in self.parameters}
        return {"name": self.name, "params": params}

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self._given.items())
        return f"{type(self).__name__}({values})"

    def _repr_html_(self) -> str:
        from html import escape

        return f"<code>{escape(repr(self))}</code>"

    def plot(self, ax: Any = None) -> Any:
        """Draw the reliability on matplotlib axes, or on new ones, and return them."""
        return notebook.plot(require_single(self), ax)

    @property
    def params(self) -> Mapping[str, Any]:
        """The parameters that have a value, in the family's order."""
        held = self._params
        return FrozenMap({p.name: held[p.name] for p in self.parameters if p.name in held})

    @property
    def derived_params(self) -> Mapping[str, Any]:
        """The derived parameters that have a value. A value that was given comes back unchanged."""
        values = {}
        for form in self.derived:
            if form.name in self._given:
                values[form.name] = self._given[form.name]
            elif not self.unknown:
                with np.errstate(all="ignore"):
                    value = form.factor * self._params[self.quality] ** power_of(form, self._params)
                values[form.name] = value if value.ndim else float(value)
        return FrozenMap(values)

    @cached_property
    def unknown(self) -> tuple[str, ...]:
        """The parameters that are still needed to fix the distribution."""
        fixed = {*self._given}
        if any(form.name in fixed for form in self.derived):
            fixed.add(self.quality)
        return tuple(item.name for item in self.parameters if item.name not in fixed)

    def with_params(self, /, **values: Any) -> Self:
        """Return a copy with these parameters, unchecked. `None` makes a parameter unknown."""
        forms = {self.quality, *(form.name for form in self.derived)}
        replaced = forms if forms & values.keys() else ()
        given = {name: value for name, value in self._given.items() if name not in replaced}
        copy = object.__new__(type(self))
        copy._hold({name: value for name, value in (given | values).items() if value is not None})
        return copy

    def earliest(self) -> Any:
        """Return the time before which nothing can fail. It is -inf if lives may be negative."""
        return 0.0

    def cdf(self, t: Any) -> Array:
        """Return the fraction of units that has failed by time `t`."""
        raise NotImplementedError(f"{type(self).__name__} must define cdf(self, t).")

    @_guarded
    def reliability(self, t: Any) -> Array:
        """Return the fraction of units that still works at time `t`."""
        if overrides(self, "log_reliability") and not overrides(self, "reliability"):
            return floats(np.exp(self.log_reliability(t)))
        return 1 - self.cdf(t)

    @_guarded
    def log_reliability(self, t: Any) -> Array:
        """Return the natural log of the reliability at time `t`."""
        failed = self.cdf(t)
        if overrides(self, "reliability"):
            return np.where(failed < 0.5, np.log1p(-failed), np.log(self.reliability(t)))
        return floats(np.log1p(-failed))

    @_guarded
    def pdf(self, t: Any) -> Array:
        """Return the density of failures at time `t`."""
        numerical = overrides(self, "pdf")
        return floats(np.exp(from_cdf.log_pdf(self, t) if numerical else self.log_pdf(t)))

    @_guarded
    def log_pdf(self, t: Any) -> Array:
        """Return the natural log of the density at time `t`."""
        return floats(np.log(self.pdf(t))) if overrides(self, "pdf") else from_cdf.log_pdf(self, t)

    @_guarded
    def hazard(self, t: Any) -> Array:
        """Return the failure rate at time `t`, among the units that still work."""
        log_reliability = self.log_reliability(t)
        rate = np.exp(self.log_pdf(t) - log_reliability)
        if from_cdf.has_rounded_tail(self):
            return np.where(log_reliability < from_cdf.LAST_RESOLVED, np.nan, rate)
        # So far out, the difference of the two logs is rounding noise: differentiate instead.
        # A density that was not given as a log underflows sooner still.
        remote = log_reliability < (_REMOTE_FOR_LOGS if overrides(self, "log_pdf") else _REMOTE)
        return np.where(remote, from_cdf.hazard(self, t), rate) if remote.any() else floats(rate)

    @_guarded
    def quantile(self, p: Any) -> Array:
        """Return the time by which the fraction `p` has failed."""
        return from_cdf.quantile(self, p)

    def moments(self) -> Moments:
        """Return the mean, variance, skewness and excess kurtosis of the lives."""
        return Moments(*from_cdf.moments(self))

    def mode(self) -> float:
        """Return the time at which the density is highest."""
        return from_cdf.mode(self)

    def sample(self, size: int | tuple[int, ...], rng: np.random.Generator) -> Array:
        """Draw an array of random lifetimes of this `size`, using the generator `rng`."""
        try:
            uniform = rng.random(size)
        except AttributeError:
            raise InputError(
                f"`rng` must be numpy.random.default_rng(), not {rng!r:.60}."
            ) from None
        except (TypeError, ValueError):
            raise InputError(f"`size` must be a whole number, not {size!r:.60}.") from None
        return floats(self.quantile(np.maximum(uniform, _LEAST_UNIFORM)))

    def warnings(self) -> tuple[str, ...]:
        """Return the sentences that a user must be told about this member of the family."""
        return ()


def _named(method: Callable[..., Any], name: str) -> Callable[..., Any]:
    def named(self: Distribution, t: Array) -> Any:
        return method(self, t)

    named.__name__, named.__doc__ = name, method.__doc__
    return named


def _frozen(values: Any, name: str) -> Array:
    copy = np.array([checks.real(value, name) for value in np.ravel(values)])
    copy.flags.writeable = False
    return copy.reshape(np.shape(values))


def _missing(distribution: Distribution, names: tuple[str, ...]) -> InputError:
    options = ["`shape=X`" if name == "shape" else f"`{name}=X`" for name in names]
    return InputError(
        f"The {distribution.name} distribution needs its {listed(names)}. Give {listed(options)}."
    )


def require_known(distribution: Distribution) -> Distribution:
    if distribution.unknown:
        raise _missing(distribution, distribution.unknown)
    return distribution


def require_single(distribution: Distribution) -> Distribution:
    if any(map(np.ndim, require_known(distribution).params.values())):
        raise InputError("`distribution` has arrays as parameters. Give one member at a time.")
    return distribution


def is_bare(known: Distribution) -> bool:
    """Return whether no parameter is known, apart from the family's defaults."""
    return known._given == _defaults(known)


def _defaults(family: Distribution) -> dict[str, Any]:
    return {item.name: item.default for item in family.parameters if item.default is not None}


def shapes_of(known: Distribution) -> list[str]:
    """Return the unknown parameters that do not move with lot quality."""
    return [name for name in known.unknown if name != known.quality]


def option_for(name: str) -> str:
    return "`shape`" if name == "shape" else f"`{name}=X`"


def overrides(distribution: Distribution, function: str) -> bool:
    return getattr(type(distribution), function) is not getattr(Distribution, function)


def parameter(distribution: Distribution, name: str) -> Parameter:
    return next(item for item in distribution.parameters if item.name == name)


def is_allowed(family: Distribution, name: str, value: Any) -> Array:
    allowed = parameter(family, name).allows(value)
    return allowed if allowed.all() else allowed | _is_no_threshold(family, name, value)


def _is_no_threshold(family: Distribution, name: str, value: Any) -> Array:
    """Return whether the value is a location on its lower bound.

    No other parameter may equal its bound.
    """
    domain = parameter(family, name)
    if name == family.quality or not np.any(np.isfinite(value) & (value == domain.low)):
        return np.zeros(np.shape(value), dtype=bool)
    others = {item.name: from_line(item, floats(0.0)) for item in family.parameters}
    member = object.__new__(type(family))
    member._hold(others)
    with np.errstate(all="ignore"):
        lowest = member.with_params(**{name: domain.low}).earliest()
        return np.asarray((value == domain.low) & (-np.inf < lowest < member.earliest()))


def given(distribution: Distribution) -> Mapping[str, Any]:
    """Return the parameter values as they were given, derived parameters included."""
    return FrozenMap(distribution._given)


def indexed(distribution: Distribution, index: Any) -> Distribution:
    """Return the same distribution, with `index` applied to each parameter that is an array."""
    arrays = {name: value[index] for name, value in distribution._given.items() if np.ndim(value)}
    return distribution.with_params(**arrays)
