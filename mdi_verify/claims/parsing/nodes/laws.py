"""A named law from the arguments as they were written."""

from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.language.assumptions import LAWS, NamedLaw, named_law
from mdi_verify.claims.language.operators import ANY_SIZE, shape_text
from mdi_verify.claims.parsing.letters.registry import Letters
from mdi_verify.errors import InvalidInput

_OTHER_KEYS = {
    **{"mu": "mean", "var": "variance", "cov": "variance", "lam": "mean", "lambda": "mean"},
    **{"df": "degrees", "k": "degrees", "std": "sd"},
}
_CONVERSIONS = {
    ("Normal", "sd"): ("variance", lambda sd: sd**2),
    ("Gamma", "rate"): ("scale", lambda rate: 1 / rate),
    ("Exponential", "mean"): ("rate", lambda mean: 1 / mean),
    ("Exponential", "scale"): ("rate", lambda scale: 1 / scale),
    ("Poisson", "rate"): ("mean", lambda rate: rate),
}


def law_of(
    letters: Letters, name: str, keys: list[str], values: list[Any], subject: ex.Expression
) -> NamedLaw:
    if name == "Laplace" and keys == ["", ""] and values[0] is ex.expression(0):
        keys, values = keys[1:], values[1:]
    if keys == ["", ""]:
        _refuse_doubts(name, values[1])
    found = {}
    for place, (key, value) in enumerate(zip(keys, values, strict=True)):
        key = key if key in LAWS[name] else _OTHER_KEYS.get(key, key)
        if (name, key) in _CONVERSIONS:
            key, convert = _CONVERSIONS[name, key]
            value = convert(value)
        found[key or (*LAWS[name], "")[min(place, len(LAWS[name]))]] = ex.expression(value)
    if len(found) != len(values) or set(found) != set(LAWS[name]):
        written = f"{name}({', '.join(LAWS[name])})" if LAWS[name] else name
        raise InvalidInput(f"this law is written {written}")
    for key, value in found.items():
        if key in ("n", "N", "K") or (key == "degrees" and _is_count(letters, value)):
            found[key] = letters.whole(value, counts=key != "K")
        rank = {"mean": 1, "variance": 2, "p": 1}.get(key, 0) * bool(subject.shape)
        if value.shape and value.shape[0] is ANY_SIZE and subject.shape:
            found[key] = value = ex.substitute(value, {ANY_SIZE: subject.shape[0]})
        fits = list(map(id, value.shape)) == list(map(id, subject.shape[:1])) * rank
        if not fits and (key != "mean" or value is not ex.expression(0)):
            raise InvalidInput(
                f"`{subject}` is {shape_text(subject)}, but the {key} of its law is "
                f"{shape_text(value)}. For a law of each entry, put a subscript on the subject"
            )
    if subject.shape and name not in ("Normal", "Multinomial"):
        raise InvalidInput(f"{name} is the law of a number. Say `{subject}_i iid {name}(…)`")
    return named_law(name, *(found[key] for key in LAWS[name]))


def _is_count(letters: Letters, degrees: ex.Expression) -> bool:
    return getattr(degrees, "name", "") in set("kndmr") - letters.reals


def _refuse_doubts(name: str, second: Any) -> None:
    if name == "Gamma" and second is not ex.expression(1):
        raise InvalidInput(
            "this is ambiguous. Write Gamma(shape=a, scale=s) or Gamma(shape=a, rate=r)"
        )
    if name == "Normal" and getattr(second, "name", "") in ("sigma", "sd") and not second.shape:
        raise InvalidInput(
            f"the second parameter is the variance. Write {second}^2, or variance={second} if "
            "that is meant"
        )
