"""Values that one case shares with the next, since a search mostly moves one number at a time."""

from collections.abc import Callable, Hashable

from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import Call, Definition, Node, find
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Variable
from mdi_verify.core.cases import Case
from mdi_verify.core.judge import Judge, Result
from mdi_verify.numbers import Enclosure
from mdi_verify.numbers.working import Engine
from mdi_verify.probability.sampling import Sampling


class RememberingJudge(Judge):
    """Computes a costly, certain term once for each value of its own variables.

    The core's judge remembers nothing, so evidence is still checked from scratch.
    """

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._values: dict[Hashable, Enclosure] = {}
        self._variables: dict[Node, tuple[str, ...]] = {}
        # The law of a random variable is not among the operands of the terms that it is in.
        for node in () if part.stated.is_general or part.is_elementary else part.nodes:
            if _is_worth_keeping(node) and set(own := find(Variable, node)) < set(part.variables):
                self._variables[node] = tuple(variable.name for variable in own)

    def inspect(
        self,
        case: Case,
        source: Sampling,
        bits: int,
        question: Callable[[Evaluation], Result],
        engine: Engine = "arb",
    ) -> Result:
        def remembering(values: Evaluation) -> Result:
            texts = {name: repr(data) for name, data in case.written.items()}
            keys: dict[Node, Hashable] = {
                term: (term, bits, engine, type(source), *map(texts.get, names))
                for term, names in self._variables.items()
            }
            values.known.update((t, self._values[k]) for t, k in keys.items() if k in self._values)
            try:
                return question(values)
            finally:
                for term, key in keys.items():
                    if type(value := values.known.get(term)) is Enclosure and not value.statistical:
                        self._values[key] = value

        asked = remembering if self._variables else question
        return super().inspect(case, source, bits, asked, engine)


def _is_worth_keeping(node: Node) -> bool:
    """A definition is kept too, or one that is watched would vanish with the term around it."""
    is_costly = type(node) is Call and not node.quantity.elementary
    return (is_costly or isinstance(node, Definition)) and not node.has_constants
