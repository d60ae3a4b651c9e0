"""The errors that qcplan raises. Each message names the cause and the remedy."""

from qcplan.wording.fields import first_field


class InputError(ValueError):
    """The input cannot be used as it is. The command line exits 2."""

    @property
    def field(self) -> str | None:
        """The input that the error is about: the first that its message names."""
        return first_field(str(self))


class FitError(InputError):
    """These data give no trustworthy estimate by this method."""


class MachineError(RuntimeError):
    """The machine failed qcplan: a full disk, a missing library. The command line exits 1."""
