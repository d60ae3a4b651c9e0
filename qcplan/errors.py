"""The errors that qcplan raises. Each message names the cause and the remedy."""


class InputError(ValueError):
    """The input cannot be used as it is. The command line exits 2."""


class FitError(InputError):
    """These data give no trustworthy estimate by this method."""


class MachineError(RuntimeError):
    """The machine failed qcplan: a full disk, a missing library. The command line exits 1."""
