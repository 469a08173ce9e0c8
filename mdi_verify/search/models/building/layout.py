"""The discrete choices that make a claim a formula in finitely many reals."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    sizes: tuple[int, ...] = ()  # in the problem's order; 0 for the one that is collapsed
    endless: int = 0  # how many terms of an endless sequence are not zero
    reach: float = 12  # of the integers that are not fixed here
    atoms: int = 2
    joint: bool = False  # whatever may be dependent shares one table
    pairwise: bool = False  # pairwise independent variables are products of signs
    coarse: bool = False  # a variable that is conditioned on repeats its values
    alike: bool = False  # independent members, and the steps of a martingale, have one law
    stops: bool = False  # at each step of a martingale, one of the two branches stops
    compounds: bool = False  # each such step is a share of the level, as in repeated betting
    profile: str = ""  # of every sequence: "constant", "power", "geometric" or "spike"
    form: str = ""  # of every matrix: "diagonal" or "rank one"
    stand_in: str = ""  # the named law of each variable whose law is open
    rare: bool = False  # of n copies, about one takes the first atom
    far: bool = False  # probabilities are compared by their exponents, which favours far tails
    variant: int = 0  # picks a median, and the direction of a coupling

    @property
    def is_modest(self) -> bool:
        """Whether exact arithmetic is quick at these sizes."""
        return max((*self.sizes, self.endless)) <= 16 and self.reach <= 1e4
