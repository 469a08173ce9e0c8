"""The exceptions that the package raises on purpose."""


class InvalidInput(ValueError):
    """An argument, a file or a claim is malformed. The message names it and the fix."""


class NotRedone(Exception):
    """A solver gave no answer on a step of a stored proof, which is not to say that it is wrong."""


class NoValue(ArithmeticError):
    """A quantity gave no value, for one of the three reasons below."""


class Undefined(NoValue):
    """The value certainly does not exist, as with 1/0 or log(-1)."""


class Imprecise(NoValue):
    """The enclosures are too wide to go on. More precision may help."""


class OutOfReach(NoValue):
    """The value exists but no available method computes it. A search skips the case."""
