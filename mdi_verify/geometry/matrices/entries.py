"""Fast samplers of the entries of a random matrix."""

import math
from abc import ABC, abstractmethod

import numpy as np

from mdi_verify.errors import InvalidInput, Undefined
from mdi_verify.geometry.arrays import Floats
from mdi_verify.numbers import compare
from mdi_verify.numbers.functions import sqrt
from mdi_verify.probability import FiniteLaw, Law, as_law, gaussian

# Past this value of −ln U, 32 random bits resolve U too coarsely.
_COARSE = 11.0
# What a law that was standardised in floats may be off by.
_ROUNDING = 1e-12


class Entries(ABC):
    single_precision_size = math.inf
    """How large entries are expected to get, if they may be held in single precision."""

    @abstractmethod
    def fill(self, generator: np.random.Generator, out: Floats) -> float:
        """Fill a flat array with independent draws, and give a bound on their sizes."""

    def draw(self, generator: np.random.Generator, *shape: int) -> Floats:
        out = np.empty(shape)
        self.fill(generator, out.reshape(-1))
        return out


class GaussianEntries(Entries):
    """In single precision by Box and Muller's method, every step of which is vectorised."""

    single_precision_size = 6.0

    def fill(self, generator: np.random.Generator, out: Floats) -> float:
        if out.dtype != np.float32:
            return _largest(generator.standard_normal(out=out))
        half = (out.size + 1) // 2
        words = _random_words(generator, half).view(np.int32).reshape(2, half)
        radius, angle = words[0].view(np.uint32).astype(np.float32), words[1].astype(np.float32)
        radius *= np.float32(2.0**-32)
        with np.errstate(divide="ignore"):
            np.log(radius, out=radius)
        if (least := radius.min()) < -_COARSE:
            # −ln U is exponential, so its excess is a fresh draw and the tail is never cut off.
            far = np.flatnonzero(radius < -_COARSE)
            radius[far] = -_COARSE - generator.standard_exponential(len(far))
            least = radius.min()
        radius *= np.float32(-2)
        np.sqrt(radius, out=radius)
        angle *= np.float32(math.pi * 2.0**-31)
        for wave, part in (np.cos, out[:half]), (np.sin, out[half:]):
            wave(angle[: len(part)], out=part)
            part *= radius[: len(part)]
        return math.sqrt(-2 * float(least))


class SignEntries(Entries):
    """One random bit for each entry, looked up eight at a time."""

    single_precision_size = 1.0

    def __init__(self) -> None:
        signs = 2.0 * np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1) - 1
        self._tables = {np.dtype(kind): signs.astype(kind) for kind in (np.float32, np.float64)}

    def fill(self, generator: np.random.Generator, out: Floats) -> float:
        table, (whole, rest) = self._tables[out.dtype], divmod(out.size, 8)
        octets = _random_words(generator, whole // 8 + 1).view(np.uint8)
        table.take(octets[:whole], axis=0, out=out[: 8 * whole].reshape(whole, 8), mode="clip")
        if rest:
            out[-rest:] = table[octets[whole], :rest]
        return 1.0


class LawEntries(Entries):
    def __init__(self, law: Law) -> None:
        self.law = law

    def fill(self, generator: np.random.Generator, out: Floats) -> float:
        out[:] = self.law.sample(generator, out.size)
        return _largest(out)


_GAUSSIAN_ENTRIES, _SIGN_ENTRIES = GaussianEntries(), SignEntries()


def _largest(values: Floats) -> float:
    return float(max(values.max(), -values.min()))


def _random_words(generator: np.random.Generator, count: int) -> Floats:
    if isinstance(generator.bit_generator, np.random.MT19937):  # its raw words have 32 bits
        return generator.integers(2**64, size=count, dtype=np.uint64)
    return generator.bit_generator.random_raw(count)


def is_gaussian(law: Law) -> bool:
    return law == gaussian()


def entries_of(law: Law) -> Entries:
    """The fastest sampler of `law`."""
    if is_gaussian(law):
        return _GAUSSIAN_ENTRIES
    if isinstance(law, FiniteLaw) and law.values == (-1, 1) and law.weights[0] * 2 == 1:
        return _SIGN_ENTRIES
    return LawEntries(law)


def checked_ensemble(ensemble: Law | None) -> Law:
    """The law of the entries, by default Gaussian."""
    if ensemble is None:
        return gaussian()
    ensemble = as_law(ensemble, "ensemble")
    try:
        mean, variance = ensemble.mean(), ensemble.variance()
    except Undefined:
        raise InvalidInput(f"ensemble must have mean 0, but {ensemble!r} has none") from None
    if compare(mean, "!=", 0) or compare(variance, "!=", 1):
        if compare(abs(mean) + abs(variance - 1), "<", _ROUNDING):
            return (ensemble - mean) / sqrt(variance)
        raise InvalidInput(
            f"ensemble must have mean 0 and variance 1, got {mean} and {variance}; "
            "shift and scale it"
        )
    return ensemble
