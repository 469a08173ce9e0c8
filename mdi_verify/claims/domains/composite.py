"""Domains made from other domains."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from mdi_verify.claims.domains.base import Domain, Draw, Path, Raw, with_leaf
from mdi_verify.claims.domains.scalars import Reals
from mdi_verify.errors import InvalidInput


def _one_of(draw: Draw, options: Sequence[Any]) -> Any:
    return options[int.from_bytes(draw()) % len(options) if len(options) > 1 else 0]


class Choice(Domain):
    """One of some named values. `complete` says that the statement speaks of no others."""

    def __init__(self, options: Mapping[str, Any], *, complete: bool = False) -> None:
        if not options:
            raise InvalidInput("options must not be empty")
        self.options, self.complete = dict(options), complete

    def drawn(self, draw: Draw) -> Raw:
        return _one_of(draw, self.landmarks())

    def build(self, raw: Raw) -> Any:
        return self.options[raw]

    def read(self, data: Any) -> Raw:
        if not isinstance(data, str) or data not in self.options:
            raise InvalidInput(f"expected one of {', '.join(self.options)}, got {data!r}")
        return data

    def landmarks(self) -> list[Raw]:
        return list(self.options)

    def members(self) -> list[Raw] | None:
        return self.landmarks() if self.complete else None


class Lists(Domain):
    """Lists of `shortest` to `longest` items; a written one may be longer."""

    def __init__(
        self,
        item: Domain,
        shortest: int = 1,
        longest: int = 5,
        *,
        landmarks: Sequence[Sequence[Any]] = (),
    ) -> None:
        if not 0 <= shortest <= longest:
            raise InvalidInput(f"need 0 ≤ shortest ≤ longest, got {shortest} and {longest}")
        self.item, self.shortest, self.longest = item, shortest, longest
        self._given_landmarks = [self.read(landmark) for landmark in landmarks]

    def drawn(self, draw: Draw) -> Raw:
        length = _one_of(draw, range(self.shortest, self.longest + 1))
        return tuple(self.item.drawn(draw) for _ in range(length))

    def build(self, raw: Raw) -> list[Any]:
        return [self.item.build(item) for item in raw]

    def read(self, data: Any) -> Raw:
        if not isinstance(data, list | tuple) or len(data) < self.shortest:
            raise InvalidInput(f"expected a list of at least {self.shortest} items, got {data!r}")
        if self.shortest == self.longest != len(data):
            raise InvalidInput(f"expected a list of {self.shortest} items, got {data!r}")
        return tuple(map(self.item.read, data))

    def landmarks(self) -> list[Raw]:
        items = self.item.landmarks()
        lengths = dict.fromkeys([self.shortest, min(self.shortest + 1, self.longest)])
        return self._given_landmarks or [
            tuple(items[i * stride % len(items)] for i in range(length))
            for length in lengths
            for stride in range(min(max(length, 1), 2))
        ]

    def leaves(self, raw: Raw) -> Iterator[tuple[Path, Reals]]:
        for index, item in enumerate(raw):
            yield from (((index, *path), leaf) for path, leaf in self.item.leaves(item))

    def simpler(self, raw: Raw) -> Iterator[Raw]:
        yield from self.landmarks()
        if len(raw) > self.shortest:
            yield from (raw[:index] + raw[index + 1 :] for index in range(len(raw)))
        for index, item in enumerate(raw):
            yield from (with_leaf(raw, (index,), other) for other in self.item.simpler(item))


class Built(Domain):
    """The values `make(**parts)`, written as {"kind": kind, **parts}, or as `kind` if no parts."""

    def __init__(self, kind: str, make: Callable[..., Any], /, **parts: Domain) -> None:
        if "kind" in parts:
            raise InvalidInput('a part may not be named "kind"')
        self.kind, self.make, self.parts = kind, make, parts

    def drawn(self, draw: Draw) -> Raw:
        return self._raw([part.drawn(draw) for part in self.parts.values()])

    def _raw(self, values: Sequence[Raw]) -> Raw:
        return {"kind": self.kind, **dict(zip(self.parts, values, strict=True))}

    def build(self, raw: Raw) -> Any:
        return self.make(**{name: part.build(raw[name]) for name, part in self.parts.items()})

    def read(self, data: Any) -> Raw:
        fields = {"kind": data} if isinstance(data, str) else data
        if not isinstance(fields, Mapping) or {"kind": self.kind, **fields}["kind"] != self.kind:
            raise InvalidInput(f"expected a {self.kind}, got {data!r}")
        if set(fields) - {"kind"} != set(self.parts):
            raise InvalidInput(f"a {self.kind} has the parts {list(self.parts)}, got {data!r}")
        return self._raw([part.read(fields[name]) for name, part in self.parts.items()])

    def landmarks(self) -> list[Raw]:
        columns = [part.landmarks() for part in self.parts.values()]
        count = max(map(len, columns), default=1)
        return [self._raw([column[i % len(column)] for column in columns]) for i in range(count)]

    def leaves(self, raw: Raw) -> Iterator[tuple[Path, Reals]]:
        for name, part in self.parts.items():
            yield from (((name, *path), leaf) for path, leaf in part.leaves(raw[name]))

    def simpler(self, raw: Raw) -> Iterator[Raw]:
        for name, part in self.parts.items():
            yield from ({**raw, name: other} for other in part.simpler(raw[name]))


class OneOf(Domain):
    """The union of `Built` domains of different kinds, and of at most one `Lists`.

    The `unsampled` kinds are neither drawn nor landmarks. A claim with an unspecified constant
    visits them on its curves, where nothing is simulated.
    """

    def __init__(self, *options: Built | Lists | OneOf, unsampled: Sequence[Built] = ()) -> None:
        inherited = [o for option in options if isinstance(option, OneOf) for o in option.unsampled]
        self.unsampled: list[Built] = [*inherited, *unsampled]
        flat = [
            o
            for option in (*options, *unsampled)
            for o in (option.options.values() if isinstance(option, OneOf) else [option])
        ]
        self.options: dict[str, Built | Lists] = {getattr(o, "kind", "list"): o for o in flat}
        if not flat or len(self.options) != len(flat):
            raise InvalidInput("OneOf needs options, each of a different kind")
        self._usual = [option for option in flat if option not in self.unsampled]

    def _option(self, data: Any) -> Built | Lists:
        kind = (
            data.get("kind")
            if isinstance(data, Mapping)
            else "list"
            if isinstance(data, list | tuple)
            else data
        )
        if not isinstance(kind, str) or kind not in self.options:
            raise InvalidInput(f"expected one of the kinds {', '.join(self.options)}, got {data!r}")
        return self.options[kind]

    def drawn(self, draw: Draw) -> Raw:
        # A kind with nothing to vary is met among the landmarks, so it is drawn less often.
        varied = [o for o in self._usual if isinstance(o, Lists) or o.parts]
        fixed = [option for option in self._usual if option not in varied]
        group = _one_of(draw, [*([fixed] if fixed else []), *([option] for option in varied)])
        return _one_of(draw, group).drawn(draw)

    def build(self, raw: Raw) -> Any:
        return self._option(raw).build(raw)

    def read(self, data: Any) -> Raw:
        return self._option(data).read(data)

    def landmarks(self) -> list[Raw]:
        rounds = zip_longest(*(option.landmarks() for option in self._usual))
        return [raw for landmarks in rounds for raw in landmarks if raw is not None]

    def leaves(self, raw: Raw) -> Iterator[tuple[Path, Reals]]:
        return self._option(raw).leaves(raw)

    def simpler(self, raw: Raw) -> Iterator[Raw]:
        yield from (option.landmarks()[0] for option in self._usual)
        yield from self._option(raw).simpler(raw)
