"""Terms whose values lie beyond the range of floats."""

from typing import Any

import numpy as np

from mdi_verify.claims.language.indices import Reduction
from mdi_verify.search.models.floats import averages
from mdi_verify.search.models.floats.functions import Values, floats, log_binomial, special
from mdi_verify.search.models.floats.reductions import is_collapsed, running
from mdi_verify.search.models.floats.scope import Scope, name_of
from mdi_verify.search.models.floats.spaces import weighted

LARGEST_LOG = 640
_COMBINE = {"multiply": np.add, "divide": np.subtract, "add": np.logaddexp, "max": np.maximum}
_REDUCE = {"sum": (np.logaddexp, -np.inf), "prod": (np.add, 0), "max": (np.maximum, -np.inf)}


def logged(scope: Scope, node: Any) -> Values:
    """The logarithm of a positive term, found without its value where that is out of range."""
    name, operands = name_of(node), node.operands
    direct = np.log(floats(scope[node]))
    if not (abs(direct) >= LARGEST_LOG).any() and not (name and np.isnan(direct).any()):
        return direct
    scope.world.work += 10_000 + 10 * direct.size
    found = np.where(direct == -np.inf, direct, np.nan)
    if name == "exp":
        found = floats(scope[operands[0]])
    elif name in _COMBINE and len(operands) == 2:
        found = _COMBINE[name](*(logged(scope, operand) for operand in operands))
    elif name in ("power", "sqrt"):
        base = np.log(abs(floats(scope[operands[0]])))
        base = np.where(abs(base) < LARGEST_LOG, base, logged(scope, operands[0]))
        found = base * (floats(scope[operands[1]]) if operands[1:] else 0.5)
        found = np.where(floats(scope[node]) < 0, np.nan, found)
    elif name in ("gamma", "factorial"):
        found = special("gammaln")(floats(scope[operands[0]]) + (name == "factorial"))
    elif name == "binomial":
        found = log_binomial(*(floats(scope[operand]) for operand in operands))
    elif name == "E":
        inner = weighted(scope, operands[0])
        found = averages.log_mean_exp(logged(inner, operands[0]), floats(inner.weights))
    elif isinstance(node, Reduction) and node.kind in _REDUCE and not is_collapsed(scope, node):
        total, count = running(
            scope, node, lambda inner: logged(inner, node.body), *_REDUCE[node.kind]
        )
        if (floats(scope[node.high]) - floats(scope[node.low]) < count).all():
            found = total
    return np.where(abs(direct) < LARGEST_LOG, direct, found)


def _log_or_power(scope: Scope, node: Any) -> Values:
    """A logarithm or a root may bring an operand that is out of range back into it."""
    value, operand = scope.called(node), node.operands[0]
    is_large = name_of(operand) in ("E", "exp") or isinstance(operand, Reduction)
    if scope.world.exact or not is_large or operand.shape:
        return value
    base = scope[operand]
    is_lost = (base > 1e280) | ((base >= 0) & (base < 1e-280))
    if not is_lost.any():
        return value
    found = logged(scope, operand)
    if name_of(node) == "power":
        found = np.exp(found * scope[node.operands[1]])
    return np.where(is_lost & ~np.isnan(found), found, value)


RULES = {**averages.RULES, "log": _log_or_power, "power": _log_or_power}
"""How a `Scope` evaluates what is more than a function of its operands' values."""
