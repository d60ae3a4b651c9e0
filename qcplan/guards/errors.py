"""The errors that qcplan raises. Each message names the cause and the remedy."""

from qcplan.wording.fields import first_field


class InputError(ValueError):
    """The input cannot be used as it is. The message names the cause and the remedy.

    Its `field` is the argument that it is about, if there is one. The command line exits with 2.

    Examples
    --------
    >>> try:
    ...     qcplan.AttributeTest(rql=5)
    ... except qcplan.InputError as error:
    ...     print(error.field, "-", error)
    rql - `rql` is 500%. Give a value above 0% and below 100%.
    """

    @property
    def field(self) -> str | None:
        """The input that the error is about: the first that its message names."""
        return first_field(str(self))


class FitError(InputError):
    """The data give no trustworthy estimate by this method. It is a kind of `InputError`.

    Examples
    --------
    >>> try:
    ...     qcplan.fit(qcplan.Sample.of([500, 500], failed=[False, False]), "weibull")
    ... except qcplan.FitError as error:
    ...     print(error)
    No unit failed, so the shape cannot be estimated. ...
    """


class MachineError(RuntimeError):
    """The input was right, but the machine failed, as when a disk is full or a library is missing.

    The command line exits with 1.

    Examples
    --------
    >>> import io
    >>> class FullDisk(io.BytesIO):
    ...     def write(self, content):
    ...         raise OSError("No space left on device")
    >>> try:
    ...     qcplan.save_plan(qcplan.design(qcplan.AttributeTest(rql=0.10)), FullDisk())
    ... except qcplan.MachineError as error:
    ...     print("No space" in str(error))
    True
    """
