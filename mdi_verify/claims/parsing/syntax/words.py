"""The words in which hypotheses are said, and the names of laws."""

import re

_PATTERNS = {
    "iid": r"i\.?i\.?d\.?",
    "identically_distributed": "identically distributed",
    "pairwise_independent": "pairwise independent",
    "uncorrelated": "(?:pairwise )?uncorrelated",
    "copy_of": "independent copy of",
    "independent_of": "independent (?:of|from)",
    "independent": "(?:mutually |jointly )?independent",
    "random_vector": "random vectors?",
    "random_matrix": "random matri(?:x|ces)",
    "signs": "(?:random|fair) signs?",
    "random": r"real valued|random(?: variables?)?|r\.v\.?s?",
    "event": "events?",
    "sub_gaussian": "sub ?gaussians?",
    "sub_exponential": "sub ?exponentials?",
    "variance_proxy": "variance (?:proxy|proxies|factor)",
    "standard_normal": "standard (?:normal|gaussian)s?",
    "centred": "mean zero|zero mean|cent(?:e?r|ere)e?d",
    "unit_variance": "unit variance",
    "mean": "means?",
    "variance": "variances?",
    "square_integrable": "square integrable|finite variances?",
    "integrable": "integrable|finite means?",
    "martingale_differences": "martingale differences?(?: sequence)?",
    "supermartingale": "super ?martingale",
    "submartingale": "sub ?martingale",
    "martingale": "martingale",
    "probability_vector": "probability (?:vector|distribution)s?|in the (?:probability )?simplex",
    "unit_vector": "unit vectors?",
    "length": "(?:of )?(?:length|dimension|size)",
    "psd": "psd|positive semi ?definite",
    "positive_definite": "positive definite|s?pd",
    "symmetric": r"symmetric(?: (?:about|around) (?:0(?![./])|zero))?",
    "valued": "(?:taking |that takes? |takes? )?values(?= in)",
    "orthogonal": "orthogonal",
    "invertible": "invertible|non ?singular",
    "matrix": "matri(?:x|ces)",
    "vector": "vectors?",
    "sequence": "sequences?",
    "entries": "entries|coordinates|components",
    "constant": "(?:absolute|universal|numerical) (?:positive )?constants?",
    "depending_on": "constants? (?:depending|that depends?) (?:only )?on",
    "bare_constant": "constants?",
    "integer_valued": "integer valued",
    "integer": "integers?",
    "natural": "natural numbers?",
    "real": "reals?(?: numbers?)?|numbers?",
    "nonnegative": "non ?negative",
    "positive": "positive",
    "nondecreasing": "non ?decreasing",
    "nonincreasing": "non ?increasing",
}
_ALTERNATIVES = "|".join(f"(?P<{word}>{pattern})" for word, pattern in _PATTERNS.items())
# A space in a pattern may be typed as a hyphen.
_WORD = re.compile(f"(?:{_ALTERNATIVES})(?![A-Za-z0-9_])".replace(" ", "[- ]"), re.IGNORECASE)
PROCESS_WORDS = ("martingale", "supermartingale", "submartingale", "martingale_differences")
RANDOM_WORDS = (
    *("iid", "identically_distributed", "pairwise_independent", "independent_of", "independent"),
    *("random_vector", "random_matrix", "random", "signs", "event", "standard_normal"),
    *("sub_gaussian", "sub_exponential", "variance_proxy", "square_integrable", "integrable"),
    *("centred", "unit_variance", "mean", "variance", "integer_valued"),
    *("uncorrelated", "copy_of", *PROCESS_WORDS),
)
VECTOR_WORDS = ("vector", "random_vector", "probability_vector", "unit_vector")
MATRIX_WORDS = ("matrix", "random_matrix", "psd", "positive_definite", "invertible", "orthogonal")
NUMBER_WORDS = ("real", "integer", "natural", "positive", "nonnegative", "constant", "depending_on")
FILLERS = {"a", "an", "is", "are", "be", "has", "have", "each", "with", "and", ",", "~", "law"}

_LAW_SPELLINGS = {
    "Normal": "n gaussian gaussians normals",
    "Bernoulli": "ber bern bernoullis",
    "Rademacher": "rad rademachers",
    "Uniform": "u unif",
    "Binomial": "bin binom",
    "Poisson": "poi pois po",
    "Geometric": "geo geom",
    "Hypergeometric": "hyp hypergeom",
    "Exponential": "exp expo",
    "Laplace": "lap",
    "ChiSquare": "chi2 chisq chisquared",
    "Gamma": "",
    "Beta": "",
    "Multinomial": "mult multi",
}
LAW_NAMES = {
    spelling: name
    for name, spellings in _LAW_SPELLINGS.items()
    for spelling in (name.lower(), *spellings.split())
}
"""By their spellings in lower case."""


def word_at(text: str, place: int) -> tuple[str, int] | None:
    """The word that begins at `place`, and its length."""
    match = _WORD.match(text, place)
    return (str(match.lastgroup), len(match[0])) if match else None
