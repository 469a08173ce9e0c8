"""Lipschitz functions in claims: their constants and laws, and families for a variable's range."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from mdi_verify.claims.domains import Built, Integers, Lists, OneOf, Reals
from mdi_verify.claims.terms import quantity
from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry import lipschitz, spaces
from mdi_verify.geometry.lipschitz import LipschitzFunction
from mdi_verify.geometry.spaces import LipschitzMap, Space
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import Enclosure, compare
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import Law
from mdi_verify.probability.summaries.median import median as median_of
from mdi_verify.vocabulary.spaces import cut

__all__ = [
    "after",
    "functional",
    "functions_with_exact_laws",
    "image",
    "law_of",
    "lipschitz_functions",
    "lipschitz_norm",
    "median",
    "shifted_lipschitz_functions",
]

# Beyond this, only the families with exact laws are cheap enough for a search.
_MOST_SAMPLED_NUMBERS = 64
_MOST_SAMPLED_BASIS_NUMBERS = 20


@quantity("‖#1‖_{Lip}", cost=0.3)
def lipschitz_norm(f: LipschitzFunction | LipschitzMap) -> Enclosure:
    return f.constant


@quantity("#1(#2)", cost=4)
def law_of(f: LipschitzFunction, X: Space | LipschitzMap) -> Law:
    """f(X), where X is drawn from the space of f or is an `image`."""
    if isinstance(X, LipschitzMap):
        if X.n > _MOST_SAMPLED_NUMBERS:
            raise OutOfReach(f"{X!r} is too large to simulate in a search")
        return f.after(X).law()
    if repr(X) != repr(f.space):
        raise InvalidInput(f"X must be drawn from {f.space!r}, where f is defined, got {X!r}")
    return f.law()


@quantity("#1(#2)", cost=0.005)
def image(mapping: LipschitzMap, Z: Space) -> LipschitzMap:
    """The image of a standard Gaussian vector."""
    if not isinstance(Z, spaces.GaussianSpace) or Z.n != mapping.n:
        raise InvalidInput(f"Z must be standard Gaussian in {mapping.n} dimensions, got {Z!r}")
    return mapping


@quantity("(#1∘#2)", cost=0.05)
def after(f: LipschitzFunction, mapping: LipschitzMap) -> LipschitzFunction:
    return f.after(mapping)


@quantity("⟨#1, ·⟩_{ℝ^{#2}}", cost=0.02)
def functional(theta: Vector, n: Enclosure) -> LipschitzFunction:
    return lipschitz.Linear(spaces.GaussianSpace(n), theta)


@quantity("median(#1)", cost=2)
def median(law: Law) -> Enclosure:
    return median_of(law)


# The scale of a function is a number of its own, so the others need not be extreme.
_NUMBER = Reals(search=(-1000, 1000))
_THETA = Lists(_NUMBER, 1, 4, landmarks=[[1], [1, 1], [3, -2, 1]])
_POINT = Lists(_NUMBER, 1, 5)
_POINTS = Lists(_POINT, 1, 3, landmarks=[[[1]], [[1, -1], [-1, 2, 1]]])
_PIECES = Lists(Lists(_NUMBER, 2, 4), 1, 4, landmarks=[[[0, 1], [0, 0]], [[0, 1], [1, -1, 1]]])
_DATA = Lists(
    Lists(_NUMBER, 2, 6),
    1,
    6,
    landmarks=[[[0, -1], [1, 1, 2]], [[0, 1, -1], [1, 2, 1], [-1, -1, 0, 1]]],
)
_M = Integers(at_least=1, search=(None, 10**6), landmarks=[1, 2, 10**6])
_P = Reals(at_least=1, search=(None, 1000), landmarks=[1, 4, 1000])
_SHARE = Reals(above=0, at_most=1, landmarks=["1/2", "1/10"])
_SCALE = Reals(landmarks=[1, -2, "1/2"], push=True)
_SHIFT = Reals(landmarks=[0, -3, 1], push=True)


def _point(space: Space, numbers: list[Enclosure]) -> Any:
    """A point of the space for any list of numbers."""
    n = space.n
    if isinstance(space, spaces.Grassmannian):
        # The rows of (I | W), where W starts with the numbers.
        m, rest = space.m, iter(numbers)
        return [
            [*(int(i == j) for j in range(m)), *(next(rest, 0) for _ in range(n - m))]
            for i in range(m)
        ]
    numbers = numbers[:n]
    if isinstance(space, spaces.SymmetricGroup):
        return sorted(range(len(numbers)), key=lambda i: -numbers[i])
    if isinstance(space, spaces.HammingCube):
        return [int(number > 0) for number in numbers]
    if isinstance(space, spaces.Cube):
        return [fn.clamp((1 + number) / 2, 0, 1) for number in numbers]
    x = Vector(numbers)
    if isinstance(space, spaces.Sphere):
        return space.origin() if x.is_zero else space.towards(x)
    return x * (space.radius / (1 + x.norm())) if isinstance(space, spaces.Ball) else x


def _extension(space: Space, data: list[list[Enclosure]]) -> LipschitzFunction:
    """Each row is a value and then a point. A row that repeats an earlier point is left out."""
    points: list[Any] = []
    values = []
    for value, *numbers in data:
        point = _point(space, numbers)
        if all(compare(space.distance(point, other), ">", 0) for other in points):
            points.append(point)
            values.append(value)
    return lipschitz.Extension(space, points, values)


def _exact_families(space: Space) -> list[Built]:
    n = space.n
    if isinstance(space, spaces.Grassmannian):
        return [Built("projected length", lambda: lipschitz.ProjectedLength(space))]
    if isinstance(space, spaces.SymmetricGroup):
        return [
            Built(
                "block count",
                lambda share: lipschitz.BlockCount(space, fn.ceiling(share * n)),
                share=_SHARE,
            )
        ]
    families = [
        Built("linear", lambda theta: lipschitz.Linear(space, cut(theta, n)), theta=_THETA),
        Built("sum", lambda: lipschitz.Linear(space, Vector.flat(n))),
    ]
    if not isinstance(space, spaces.Cube | spaces.HammingCube):
        most = n - isinstance(space, spaces.Sphere)
        families.append(
            Built("length", lambda m: lipschitz.Norm(space, 2, min(int(m), most)), m=_M)
        )
    return families


def _sampled_families(space: Space) -> list[Built]:
    def family(kind: str, make: Callable[..., LipschitzFunction], **parts: Any) -> Built:
        def within_reach(**values: Any) -> LipschitzFunction:
            is_basis = isinstance(space, spaces.Grassmannian)
            most = _MOST_SAMPLED_BASIS_NUMBERS if is_basis else _MOST_SAMPLED_NUMBERS
            if space.numbers_per_point > most:
                raise OutOfReach(f"{space!r} is too large to simulate in a search")
            return make(**values)

        return Built(kind, within_reach, **parts)

    def distance(points: list[list[Enclosure]]) -> LipschitzFunction:
        return lipschitz.DistanceToSet(space, [_point(space, numbers) for numbers in points])

    def max_affine(pieces: list[list[Enclosure]]) -> LipschitzFunction:
        """Each piece is an offset and then a slope."""
        slopes = [cut(piece[1:], space.n) for piece in pieces]
        return lipschitz.MaxAffine(space, slopes, [piece[0] for piece in pieces])

    families = [
        family("distance", distance, points=_POINTS),
        family("extension", lambda data: _extension(space, data), data=_DATA),
    ]
    if not isinstance(space, spaces.Grassmannian | spaces.SymmetricGroup):
        families.append(family("max affine", max_affine, pieces=_PIECES))
        if not isinstance(space, spaces.HammingCube):
            families.append(family("norm", lambda p: lipschitz.Norm(space, p), p=_P))
    return families


def functions_with_exact_laws(space: Space) -> OneOf:
    """The families whose laws have closed forms. They include the linear functions, if any."""
    return OneOf(*_exact_families(space))


def _shapes(space: Space) -> OneOf:
    return OneOf(*_exact_families(space), *_sampled_families(space))


def stretched(shape: LipschitzFunction, scale: Enclosure, shift: Any = None) -> LipschitzFunction:
    return shape * scale if shift is None else shape * scale + shift


def lipschitz_functions(space: Space) -> Built:
    """scale·shape, where the shape is of any family that exists on the space."""
    return Built("function", stretched, scale=_SCALE, shape=_shapes(space))


def shifted_lipschitz_functions(space: Space) -> Built:
    """scale·shape + shift, for claims in which adding a constant to a function matters."""
    return Built("function", stretched, scale=_SCALE, shape=_shapes(space), shift=_SHIFT)
