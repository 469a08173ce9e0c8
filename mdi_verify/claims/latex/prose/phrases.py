"""The field's ordinary phrases.

Patterns match a sentence in lower case, with one space after each word and mark. A formula is one
character: ⓝ lists names, ⓢ states something, ⓛ is a law, ⓓ is a size such as n × n, and ⓣ is any
other term. In a pattern, # is a formula that states nothing.
"""

import re

NAMES, STATEMENT, LAW, SIZE, TERM = FORMULAS = "ⓝⓢⓛⓓⓣ"


def _compiled(rows: dict[str, str]) -> list[tuple[str, re.Pattern[str]]]:
    return [
        (meaning, re.compile(f"(?:{pattern.replace('#', '[ⓝⓣ]')}) "))
        for meaning, pattern in rows.items()
    ]


_WITH = "(?:(?:with|of|having|has|have|and|each with|each of) )?(?:(?:a|the|common|same) )*"
_HOLDS = "(?:holds?|is true|is valid|are true)(?: true)?"
_RESULT = "(?:inequalit(?:y|ies)|bounds?|estimates?|identit(?:y|ies)|equality|statements?)"
_KNOWN = (
    "(?:principal branch of (?:the )?)?lambert(?: s)?(?: w| #)? function|(?:euler s )?gamma"
    " function"
    "|standard (?:normal|gaussian) (?:cdf|(?:cumulative )?distribution function)|natural logarithm"
    "|(?:euclidean|operator|spectral) norm|(?:kullback leibler|kl) divergence|relative entropy"
    "|total variation distance|(?:shannon )?entropy|identity matrix|(?:largest|smallest) eigenvalue"
    "|sample mean|empirical mean"
)
_URN = (
    "counting|the|number|marked|items?|balls?|red|white|successes|in|a|an|sample|size|draws?|drawn"
    "|from|of|which|are|them|among|with|without|replacement|population|urn|containing|and|[()]"
)
_PARAMETER = "(?:random variables? |variables? |distribution |law |distributed )?with"

CONNECTIVES = _compiled(
    {
        "aside": "(?:with|and) equality .*|equality (?:holds|is attained) .*",
        "veto": "iff|if and only if|only if|equivalent|unless|otherwise|not|never|fails?|false"
        "|either|neither|cannot|no|converse(?:ly)?|at least one",
        "at least": "(?:with probability|wp) (?:at least|(?:greater|larger|more) than(?: or"
        " equal to)?"
        "|no less than|exceeding|of at least) #",
        "at most": "(?:with probability|wp) (?:at most|less than|no more than) #",
        "let": "let|suppose(?: that)?|(?:we )?assume(?: that)?|fix|consider|take|define|set|put"
        "|write|denote(?: by)?",
        "if": "if|when(?:ever)?|provided(?: that)?|(?:as|so) long as|assuming(?: that)?",
        "exists": "there (?:is|are|exists?)|for some",
        "for": "for|given",
        "where": "where|here",
        "such that": "such that|so that|st|with|satisfying|subject to"
        "|(?:that|which) satisf(?:y|ies)|for which|having",
        "then": f"then|(?:we|one) (?:always |also )?(?:have|has|get|obtain)(?: that)?"
        f"|it (?:holds|follows)(?: that)?|there holds|the following(?: {_RESULT})?(?: {_HOLDS})?"
        f"|the {_RESULT}",
        "moreover": "moreover|furthermore|further|in addition|additionally|in particular|also"
        "|consequently|hence|thus|therefore|as a consequence|similarly|likewise|finally|while",
        "implies": "implies(?: that)?",
        "satisfies": "satisf(?:y|ies)|has|have|obeys?",
        "filler": f"{_HOLDS}|an?|the|any|all|each|every|two|three|both|arbitrary|fixed|always"
        "|almost surely|as(?! [a-z]* ?[ⓝⓢⓛⓓⓣ]| in| above| before| defined)|with probability"
        " one|[()]",
        "is": "be|is|are|denotes?|being|follows?",
        "joint": "and|or|[,;:]",
    }
)

TRAITS = _compiled(
    {
        "iid": "iid|independent(?: and| ,)? identically distributed",
        "copy of": "(?:iid|independent) cop(?:y|ies) of",
        "independent of all": "independent of (?:them|it|these|everything else)",
        "positive variance": f"{_WITH}(?:positive|non ?zero)(?: finite)? variances?|non ?constant",
        "known": f"(?:# (?:is|denotes|stands for) )?(?:the )?(?:{_KNOWN})",
        "pairwise independent": "pairwise independent",
        "independent of": "independent of ⓝ",
        "independent": "(?:mutually |jointly )?independent",
        "nothing": "(?:possibly|arbitrarily) dependent|not necessarily independent|dependent or not"
        "|(?:defined )?on (?:one|the same|a common|a) probability space|of (?:one|the same|equal) "
        "(?:size|dimensions?|length|order)|(?:finite )?(?:sequences?|family|collection)(?: of)?"
        "|on (?:a|the same|one) finite (?:set|alphabet)|deterministic|distributed(?: as|"
        " according to)?"
        "|distribution|with (?:law|distribution)|drawn from|samples? from",
        "random vector": "random vectors?",
        "random": "random variables?|rvs?|random|variables",
        "centred": f"cent(?:e?red)|{_WITH}(?:(?:mean|expectation)s? zero|zero (?:mean"
        "|expectation)s?)",
        "variance proxy": f"{_WITH}(?:variance (?:proxy|proxies|factor)|proxy variance) #",
        "unit variance": f"{_WITH}(?:unit variances?|variances? one)",
        "square-integrable": f"square integrable|{_WITH}finite (?:variances?|second moments?)",
        "integrable": f"integrable|{_WITH}finite (?:mean|expectation|first moment)s?",
        "fourth moment": f"{_WITH}(?:finite )fourth moments?",
        "mean": f"{_WITH}(?:mean|expectation|expected value)s? [ⓝⓣⓢ]",
        "variance": f"{_WITH}variances? [ⓝⓣⓢ]",
        "variance at most": f"{_WITH}variances? at most #",
        "deviation": f"{_WITH}standard deviation [ⓝⓣⓢ]",
        "median": f"{_WITH}median #",
        "median of": "median of",
        "partial sums": f"{_WITH}partial sums ⓝ",
        "scaled sub-Gaussian": "# sub ?gaussian|sub ?gaussian with parameter #",
        "sub-Gaussian": "sub ?gaussian",
        "sub-exponential": "sub ?exponential",
        "differences": "martingale differences?(?: sequence)?",
        "increments": "(?:with |and |whose )?increments (?:are )?bounded by #",
        "event": "events?",
        "shape and scale": "with shape # and scale #",
        "conjugate": "(?:its |hölder )?conjugate(?: exponents?)?",
        "urn": f"(?=[^ⓢ]*(?:hypergeometric|without replacement))(?:hypergeometric|counts|number)"
        f"(?: (?:, )?(?:{_URN}|ⓝ))+",
        "martingale": "martingale",
        "standard normal": "standard (?:normal|gaussian)s?",
        "normal": "(?:normal|gaussian)s?|normally distributed",
        "signs": "rademacher(?: signs)?|(?:fair|uniform|symmetric|random) (?:random )?signs",
        "Bernoulli": f"bernoulli (?:{_PARAMETER} (?:parameter|mean|success probability)s?"
        " [ⓝⓣⓢ]|\\( # \\)|ⓣ)",
        "Poisson": f"poisson (?:{_PARAMETER} (?:parameter|mean|rate) [ⓝⓣⓢ]|\\( # \\)|ⓣ)",
        "Exponential": f"exponential(?:ly)? {_PARAMETER} (?:parameter|rate) [ⓝⓣⓢ]",
        "Geometric": f"geometric(?: on ⓣ)? {_PARAMETER} (?:parameter|success probability) [ⓝⓣⓢ]",
        "any Bernoulli": "bernoulli",
        "Laplace": f"laplace {_PARAMETER} scale [ⓝⓣⓢ]",
        "Hypergeometric": f"hypergeometric (?:{_PARAMETER} parameters #(?: , #)?(?: and #)?|ⓣ)",
        "Binomial": f"binomial (?:{_PARAMETER} parameters #(?: and #)?|\\( # \\)|ⓣ)",
        "Gamma": f"gamma {_PARAMETER} shape [ⓝⓣⓢ] and scale [ⓝⓣⓢ]",
        "ChiSquare": f"chi squared? {_PARAMETER} # degrees of freedom",
        "Uniform": "uniform(?:ly)?(?: distributed| random variables?)? (?:on|in|over) ⓣ",
        "law": "ⓛ",
        "psd": "(?:positive semi ?|non ?negative )definite|psd",
        "positive definite": "positive definite",
        "symmetric": "symmetric|hermitian|self adjoint",
        "square": "square",
        "invertible": "invertible|non ?singular",
        "size": "(?:of size )?ⓓ",
        "iid entries": "(?:with|having|has|of|whose (?:entries|coordinates) are) (?:iid"
        "|independent)"
        " (?:standard (?:normal|gaussian)s?|rademacher|fair signs|ⓛ)"
        "(?: entries| coordinates| random variables)?",
        "positive": "(?:strictly )?positive|(?:with|having) (?:strictly )?positive"
        " (?:entries|coordinates)|(?:with|of) full support",
        "non-negative": "non ?negative|(?:with|having) non ?negative (?:entries|coordinates)",
        "negative": "(?:strictly )?negative",
        "non-zero": "non ?zero",
        "non-increasing": "non ?increasing",
        "non-decreasing": "non ?decreasing",
        "matrix": "matrix|matrices",
        "simplex": "probability (?:vectors?|distributions?|mass functions?)|distributions|pmfs?",
        "unit": "unit vectors?",
        "vector": "vectors?",
        "length": "(?:of (?:length|dimension|size|order) #|on # (?:points|elements|outcomes|symbols"
        "|atoms)|# dimensional)",
        "integer": "integer valued|integers?|whole numbers?",
        "natural": "natural numbers?",
        "absolute": "(?:absolute|universal|numerical)(?: positive)? constants?",
        "depends": "(?:depending|(?:that|which) depends?) (?:only on #|on # (?:only|alone))",
        "constant": "constants?",
        "real": "reals?(?: valued)?|numbers?|scalars?|parameters?|weights",
        "within": "(?:(?:taking|takes?|with) values |supported |valued |lying |lies? "
        "|bounded )?(?:in|on) ⓣ|ⓣ valued",
        "between": "between # and #",
        "bounded by": "bounded (?:in absolute value by #|by # in absolute value)",
        "bounded": "bounded",
    }
)

LAWS = {
    *("law", "standard normal", "normal", "signs", "Bernoulli", "Poisson", "Exponential"),
    *("Geometric", "Binomial", "Gamma", "ChiSquare", "Uniform"),
    *("urn", "Laplace", "Hypergeometric", "any Bernoulli"),
}
JOINT = ("iid", "pairwise independent", "independent")
RANDOM = {
    *LAWS,
    *JOINT,
    *("random", "random vector", "independent of", "centred", "mean", "variance", "deviation"),
    *("unit variance", "variance at most", "variance proxy", "integrable", "square-integrable"),
    *("fourth moment", "sub-Gaussian", "scaled sub-Gaussian", "sub-exponential", "martingale"),
    *("differences", "event", "iid entries", "copy of", "independent of all", "positive variance"),
}

FOREIGN = re.compile(
    r"\b(?:(?:sub)?(?:set|group|space)|measure|function(?:al)?|map|kernel|operator|graph|event"
    r"|complex|polynomial|process|algorithm|field|element|point|homomorphism|tensor|valued|matrix"
    r"|matrices|vector|distribution|norm|filtration|ideal|tuple|policy|arm|prior)(?:s|es)?\b"
)
"""In a clause that was not read, these say that its letters may not even be numbers."""
