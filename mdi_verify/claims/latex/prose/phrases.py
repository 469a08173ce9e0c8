"""The field's ordinary phrases.

Patterns match a sentence in lower case, with one space after each word and mark. A formula is one
character: ⓝ lists names, ⓢ states something, ⓛ is a law, ⓓ is a size such as n × n, and ⓣ is any
other term. In a pattern, # is a formula that states nothing.
"""

import re

NAMES, STATEMENT, LAW, SIZE, TERM = FORMULAS = "ⓝⓢⓛⓓⓣ"
Table = list[tuple[str, re.Pattern[str]]]


def _compiled(rows: dict[str, str]) -> Table:
    return [
        (meaning, re.compile(f"(?:{pattern.replace('#', '[ⓝⓣ]')}) "))
        for meaning, pattern in rows.items()
    ]


_WITH = "(?:(?:with|of|having|has|have|and|each with|each of) )?(?:(?:a|the|common|same) )*"
_VALUE = "[ⓝⓣⓢ]"  # it may bring its range along, as in "with mean λ > 0"
_HOLDS = "(?:holds?|is true|is valid|are true)(?: true)?"
_RESULT = "(?:inequalit(?:y|ies)|bounds?|estimates?|identit(?:y|ies)|equality|statements?)"
_INLINE = r"(?: \( # \)| ⓣ)?"  # the parameters of Bernoulli$(p)$
_KNOWN = (
    "(?:principal (?:branch (?:# )?of (?:the )?)?)?lambert(?: s)?(?: w| #)? function"
    "|(?:euler s )?gamma function|euler s number|natural logarithm|identity matrix"
    "|standard (?:normal|gaussian) (?:cdf|(?:cumulative )?distribution function)"
    "|(?:cdf|(?:cumulative )?distribution function) of (?:the|a) standard (?:normal|gaussian)"
    "(?: distribution| law| random variable)?"
    "|(?:in (?:the )?)?(?:loewner|(?:positive )?semi ?definite|psd) order"
    "|(?:in (?:the )?)?(?:euclidean|operator|spectral) norm|frobenius norm"
    "|(?:largest|smallest) eigenvalue"
    "|(?:kullback leibler|kl) divergence|relative entropy|total variation distance"
    "|(?:shannon )?entropy|(?:sample|empirical) mean|(?:(?:divergence|entropy) being )?in nats"
    "|(?:midpoint|(?:sample|empirical) variance)(?= ⓢ)"
)
_URN = (
    "counting|the|number|marked|items?|balls?|red|white|successes|in|a|an|sample|size|draws?|drawn"
    "|from|of|which|are|them|among|with|without|replacement|population|urn|containing|and|[()]"
)
# A name for one side of the formula that follows, as in "the expected length of g satisfies".
_QUANTITY = (
    "(?:the |its |their )?(?:(?:expected|harmonic|geometric|arithmetic|sample|covariance|entropy"
    "|upper|lower|initial|partial|second|fourth|moment|generating|lambert|principal|infinite|tail"
    "|frobenius|operator|spectral|euclidean|largest|smallest|binomial|central|total|variation"
    "|hellinger|relative|binary|gaussian|normal|conditional|absolute|skewness|third|running"
    "|(?<=[a-z] )and) )*"
    "(?:(?:mean|median|variance|expectation|moment|tail|norm|length|sum|integral|segment|trace"
    "|determinant|logarithm|divergence|product|distance|eigenvalue|coefficient|correlation)s?"
    "|series|kurtosis|skewness|entropy|(?<=generating )function|(?<=lambert )function"
    "|(?<=covariance )matrix)"
)
_OBEYS = "(?:satisf(?:y|ies)|obeys?)"
_REASON = (
    "by (?:(?:convexity|concavity|monotonicity)(?: of (?:the )?[a-z]+(?: [a-z]+)?)?|induction"
    "|(?:the )?(?:[a-z]+ ){1,3}(?<!above )(?<!previous )(?:inequality|formula)|cauchy schwarz) ,"
    "|since the (?:summand|integrand|logarithm|exponential) is (?:convex|concave|..creasing) ,"
)
_PARITY = "{0}(?= (?:[,ⓝ]|then|and|integers?|$))|(?:(?<=for )|(?<=every )|(?<=all )){0}(?= ⓢ)"
_STEPS = "(?:with |and |whose )?(?:increments|differences)"
# Words that are said of the entries, whether or not the word "entries" follows them.
_ENTRYWISE = "|".join(
    f"(?<={word} )"
    for word in ("variance", "zero", "independent", "iid", "centred", "centered", "valued", "real")
)
_RESPECTIVE = "# and #(?: (?:, )?respectively|(?= (?:[,;]|then|$)))"

CONNECTIVES = _compiled(
    {
        "aside": "(?:with|and) equality .*|equality (?:holds|is attained) .*",
        "veto": "iff|if and only if|only if|equivalent|unless|otherwise|not|never|fails?|false"
        "|either|neither|cannot|no|converse(?:ly)?|at least one",
        "at least": "(?:with probability|wp) (?:(?:of )?at least|no less than|exceeding"
        "|(?:greater|larger|more) than(?: or equal to)?) #",
        "at most": "(?:with probability|wp) (?:at most|less than|no more than) #",
        "let": "let|suppose(?: that)?|(?:we )?assume(?: that)?|fix|consider|take|define|set|put"
        "|write|denote(?: by)?",
        "if": "if|when(?:ever)?|provided(?: that)?|(?:as|so) long as|assuming(?: that)?",
        "exists": "there (?:is|are|exists?)|for some"
        "|(?:(?<=ⓢ )|(?<=ⓢ , ))for a(?= (?:positive )?constant ⓢ $)",
        "for": "(?:simultaneously )?for|given|uniformly (?:over|in|for)"
        "|(?:writing|letting|setting|putting|defining)(?= ⓢ)"
        "|in(?= (?:every|any|each|all) dimensions? [ⓝⓢ])",
        "gloss": f"{_QUANTITY} (?:(?:is|are) (?:sub|super)[a-z]+ive :|{_OBEYS}(?= ⓢ))"
        f"|(?:lambert s (?:function )?#|(?:the )?lambert (?:w|#) function) {_OBEYS}(?= ⓢ)",
        "where": "where|here",
        "such that": "such that|so that|st|with|satisfying|subject to"
        "|(?:that|which) satisf(?:y|ies)|for which|having|in the sense that|meaning that",
        "then": "then|(?:we|one) (?:always |also )?(?:have|has|get|obtain)(?: that)?"
        f"|it (?:holds|follows)(?: that)?|there holds|the following(?: {_RESULT})?(?: {_HOLDS})?"
        f"|the {_RESULT}",
        "moreover": "moreover|furthermore|further|in addition|additionally|in particular|also"
        "|consequently|hence|thus|therefore|as a consequence|similarly|likewise|finally|while"
        "|this implies(?: that)?|from which|whence",
        "implies": "implies(?: that)?",
        "satisfies": "satisf(?:y|ies)|has|have|obeys?",
        "naming": f"(?=the ){_QUANTITY} of(?= [^,]{{0,200}} {_OBEYS} ⓢ)",
        "filler": f"{_REASON}|{_HOLDS}|an?|the|any|all|each|every|two|three|both|arbitrary|fixed"
        "|always|[()]|almost surely|with probability one"
        "|as(?! [a-z]* ?[ⓝⓢⓛⓓⓣ]| in| above| before| defined)",
        "is": "be|is|are|denotes?|being|follows?",
        "joint": "and|or|[,;:]|(?<=, )(?:that is|ie)(?= (?:, )?ⓢ)",
    }
)

_OF_LAWS = {
    "law": "ⓛ",
    "standard normal": "standard (?:normal|gaussian)s?",
    "standard exponential": "standard exponentials?",
    "signs": "rademacher(?: signs?)?|(?:fair|uniform|symmetric|random) (?:random )?signs"
    "|(?:fair|rademacher) (?:random )?sign|(?:(?<=independent )|(?<=iid ))signs",
    "urn": "(?=[^ⓢ]{0,300}(?:hypergeometric|without replacement))(?:hypergeometric|counts?|number)"
    f"(?: (?:, )?(?:{_URN}|ⓝ))+",
    "fair values": "(?:tak(?:es?|ing) (?:the )?values?|equal to) #(?: and #)? (?:each )?"
    "with equal probabilit(?:y|ies)",
    "Normal": "normally|(?:normal|gaussian)s?",
    "Uniform": "(?:(?:drawn|chosen|sampled|distributed) )?uniform(?:ly)?"
    "(?: distributed| random variables?| at random)? (?:on|in|over|from) (?:the interval )?ⓣ",
    "ChiSquare": "chi squared?",
    "Exponential": f"exponential(?:ly)?{_INLINE}",
    **{
        law: law.lower() + _INLINE
        for law in ("Binomial", "Poisson", "Geometric", "Gamma", "Laplace")
    },
    "Bernoulli": f"bernoulli{_INLINE}|indicator(?= (?:random )?variables?)",
    "Multinomial": f"multinomial{_INLINE}",
    "Beta": f"beta{_INLINE}",
    "Hypergeometric": f"hypergeometric{_INLINE}",
}
_OF_PARAMETERS = {
    "parameter": f"(?:with|of|and) (?:parameter|success probability) {_VALUE}"
    f"|with parameters {_VALUE}(?: , {_VALUE})?(?: and {_VALUE})?"
    f"|(?:with|of) success probabilities {_VALUE}"
    f"|with {_VALUE} trials and (?:success probability|probability vector|probabilities) {_VALUE}",
    "rate": f"{_WITH}(?:rate|intensity)(?: parameter)? {_VALUE}",
    "shape": f"{_WITH}shape(?: parameter)? {_VALUE}",
    "scale": f"{_WITH}scale(?: parameter)? {_VALUE}",
    "degrees": f"with {_VALUE} degrees? of freedom",
}
_OF_RANDOM_THINGS = {
    "iid": "iid|independent(?: and| ,)? identically distributed",
    "pairwise independent": "pairwise independent",
    "independent": "(?:mutually |jointly )?independent(?:ly)?",
    "independent of": "independent of (?:the |an? )?(?:random variable )?ⓝ"
    "(?: and ⓝ(?= (?:[,;]|then|$)))?",
    "independent of one": "independent of(?= (?:an?|the) )",
    "independent of all": "independent of (?:them|it|these|everything else)",
    "copy of": "(?:iid|independent) cop(?:y|ies) of",
    "random": "random variables?|rvs?|random|variables?|noise"
    "|(?:(?<=iid )|(?<=independent )|(?<=distributed ))(?:samples|draws|observations|trials)",
    "random vector": "random vectors?",
    "iid entries": "(?:with|having|has|have|of|whose (?:entries|coordinates) are) "
    "(?:(?<=vector of )ⓝ )?(?:iid|independent) "
    "(?:standard (?:normal|gaussian)s?|rademacher|fair signs|ⓛ)"
    "(?: entries| coordinates| random variables)?",
    "event": "events?",
    "centred": f"cent(?:e?red)|{_WITH}(?:(?:mean|expectation)s? zero|zero (?:mean|expectation)s?)",
    "mean": f"{_WITH}means {_RESPECTIVE}"
    f"|{_WITH}(?:finite )?(?:mean|expectation|expected value)s? {_VALUE}",
    "unit mean": f"{_WITH}(?:unit means?|(?:mean|expectation)s? one(?! half| third| quarter))",
    "variance": f"{_WITH}variances {_RESPECTIVE}|{_WITH}(?:finite )?variances? {_VALUE}",
    "variance at most": f"{_WITH}variances? at most #",
    "unit variance": f"{_WITH}(?:unit variances?|variances? one)",
    "positive variance": f"{_WITH}(?:finite )?(?:and |, )?(?:positive|non ?zero)(?: finite)? "
    "variances?|non ?constant",
    "deviation": f"{_WITH}standard deviation {_VALUE}",
    "integrable": f"integrable|{_WITH}finite (?:mean|expectation|first moment)s?",
    "square-integrable": f"square integrable|{_WITH}finite (?:(?:mean|expectation)s? and )?"
    "(?:variances?|second moments?)",
    "correlation": f"{_WITH}correlation(?: coefficient)? {_VALUE}",
    "covariance": f"{_WITH}covariance {_VALUE}",
    "second moment": f"{_WITH}second moments? {_VALUE}",
    "third moment": f"{_WITH}finite third moments?",
    "finite norm": f"{_WITH}finite # norms?",
    "not always zero": "not (?:identically|almost surely) zero",
    "trials": "(?:counts|counting) the (?:number of )?trials up to (?:and including )?"
    "the first success",
    "uncorrelated": "(?:pairwise )?uncorrelated",
    "symmetric law": "symmetric (?:about|around) (?:#|zero|the origin)",
    "start": "(?:started|starting) (?:at|from) (?:#|zero)",
    "fourth moment": f"{_WITH}finite fourth moments?",
    "sub-Gaussian": "sub ?gaussian",
    "scaled sub-Gaussian": "# sub ?gaussian|sub ?gaussian with parameter #",
    "variance proxy": f"{_WITH}variance proxies {_RESPECTIVE}"
    f"|{_WITH}(?:variance (?:proxy|proxies|factor)|proxy variance) {_VALUE}",
    "sub-exponential": "sub ?exponential",
    "martingale": "(?:sub ?|super ?)?martingale",
    "differences": "martingale differences?(?: sequence)?",
    "increments": f"{_STEPS} (?:are )?bounded "
    f"(?:in absolute value )?by {_VALUE}(?: in absolute value)?",
    "increments in": f"{_STEPS} (?:lie |are |take values |taking values )?in ⓣ",
}
_OF_ARRAYS = {
    "vector": "vectors?",
    "unit": "unit vectors?|(?:of|with) (?:unit (?:euclidean )?(?:norm|length)|norm one)",
    "ball of": "in the (?:closed )?(?:euclidean )?unit (?:euclidean )?ball (?:of|in) ⓣ",
    "sphere of": "(?:in|on) the (?:euclidean )?unit sphere (?:of|in) ⓣ",
    "in ball": "(?:with|of|have|has|having) (?:euclidean )?norms? at most (?:#|one)",
    "uniform vector": "(?:(?<=be the )|(?<=is the )|(?<=denote the ))uniform distribution",
    "distribution on": "distribution (?:on|over) ⓣ",
    "simplex": "probability (?:vectors?|distributions?|mass functions?)|distributions|pmfs?"
    "|(?:lies? |lying )?in the (?:probability |standard )?simplex(?! [ⓝⓣ])"
    "|(?:prior|posterior)s?(?= ⓝ)",
    "length": f"of (?:length|dimension|size|order) {_VALUE}|# dimensional"
    f"|on {_VALUE} (?:points|elements|outcomes|symbols|atoms|letters)"
    f"|(?:on|over|with) {_VALUE} (?:categories|cells|classes)",
    "non-increasing": "non ?increasing",
    "non-decreasing": "non ?decreasing",
    "decreasing": "strictly decreasing",
    "increasing": "strictly increasing",
    "sparse": "(?:with|having|has) at most # non ?zero (?:entries|coordinates)|# sparse",
    "zero diagonal": "(?:with|having|and) (?:a )?zero diagonal|diagonal free",
    "matrix": "matrix|matrices",
    "size": "(?:of size )?ⓓ",
    "square": "square",
    "symmetric": "symmetric|hermitian|self adjoint",
    "psd": "(?:positive semi ?|non ?negative )definite|psd"
    "|(?:(?<=ⓓ )|(?<=be )|(?<=be a ))covariance(?= matri)",
    "positive definite": "positive definite",
    "positive diagonal": "with (?:a )?positive diagonal(?: entries)?",
    "ordered": "ⓣ (?:is )?(?:positive (?:semi ?)?definite|psd)",
    "orthogonal": "orthogonal(?= (?:[,ⓝⓓ]|matri|and |then |$))",
    "invertible": "invertible|non ?singular",
}
_OF_NUMBERS = {
    "real": "reals?(?: valued)?|(?:of )?numbers?(?! of)|of reals|scalars?|parameters?(?! [ⓝⓢ])",
    "weights": "weights",
    "chance": "(?<!with )probabilit(?:y|ies)(?= ⓝ)",
    "distinct": "distinct",
    "integer": "integer valued|integers?|whole numbers?",
    "even": _PARITY.format("even"),
    "odd": _PARITY.format("odd"),
    "natural": "natural numbers?",
    "positive": "(?:strictly )?positive|(?:with|of) full support"
    "|(?:with|having) (?:strictly )?positive (?:entries|coordinates)",
    "non-negative": "non ?negative|(?:with|having) non ?negative (?:entries|coordinates)",
    "negative": "(?:strictly )?negative",
    "non-zero": "non ?zero",
    "within": "(?:each |that |which )?"
    "(?:(?:taking|takes?|with) values? |supported |valued |lying |lies? |bounded )?"
    "(?:in|on) (?:the (?:interval|range|(?:probability )?simplex|unit sphere) )?#|# valued",
    "between": "between # and #",
    "bounded by": f"bounded (?:in absolute value by {_VALUE}|by {_VALUE} in absolute value)",
    "bounded above": f"bounded (?:from )?above by {_VALUE}",
    "bounded below": f"bounded (?:from )?below by {_VALUE}",
    "bounded loosely": f"bounded by {_VALUE}",
    "bounded": "bounded",
    "constant": "constants?",
    "absolute": "absolute|universal|numerical",
    "depends": "(?:depending|(?:that|which) depends?) (?:only on #|on # (?:only|alone))",
    "conjugate": "(?:its |hölder )?conjugate(?: exponents?)?",
    "median": f"{_WITH}median #(?! of)",
    "median of": "median (?:# )?of",
    "its median": "(?:(?<=any )|one )of its medians(?= (?:,|then|$))"
    "|(?:(?<=is a )|(?<=be a )|(?:(?<=is )|(?<=be ))its )median(?= (?:,|then|$))",
    "sum": "(?:with sum|(?:summing|adding|(?:that |which |(?<=and ))(?:sum|add))(?: up)? to)"
    " (?:#|one)"
    "(?= (?:[,;]|and|then|$))",
    "not all zero": "not all zero",
    "partial sums": f"{_WITH}partial sums ⓝ",
    "sample mean": "(?:(?:with |and )?(?:sample|empirical) mean|with average) ⓝ(?! of)",
    # What a letter is for. That says nothing that its range does not.
    "role": "(?:(?:step|sample) sizes?|learning rates?|(?:time )?horizon|confidence(?: level)?"
    "|parameters?|accuracy|radius|threshold|level|dimension|exponent|rewards?|loss(?:es)?"
    "|actions?|gradients?|observations"
    "|samples|counts|gaps|coefficients|points|average|sum|total)(?= [ⓝⓢ])",
}
TRAITS = _compiled(
    {
        "known": f"(?:# (?:is|being|denotes|stands for) )?(?:the )?(?:{_KNOWN})"
        r"|for the (?:\w+ ){1,3}(?:divergence|distance|entropy)(?! [ⓝⓣⓢ])",
        "nothing": "(?:possibly|arbitrarily) (?:dependent|correlated|coupled)|jointly arbitrary"
        "|(?<=[ⓝⓢ] )(?:that|which) (?:is|are)(?! ?[,ⓝⓢⓣ])"
        "|not necessarily independent|dependent or not"
        "|(?:with|under) (?:any|arbitrary) (?:dependence|joint (?:law|distribution))"
        "|independence (?:is )?not (?:being )?(?:assumed|required)"
        "|not assumed (?:to be )?independent"
        "|independent or not|(?:with )?no independence (?:is )?assumed"
        "|(?:defined )?on (?:one|the same|a common|a) probability space"
        "|of (?:one|the same|equal) (?:size|shape|dimensions?|length|order)"
        "|of compatible (?:sizes|shapes|dimensions)"
        "|(?:finite )?(?:sequences?|family|collection)(?: of)?"
        "|on (?:a|the same|one) finite (?:set|alphabet)|distributed(?: as| according to)?"
        "|(?:with )?(?:law|distribution)|(?:drawn |sampled |samples? )?from|drawn|sampled"
        "|(?:drawn )?from some distribution|deterministic|non ?random|discrete"
        f"|(?:{_ENTRYWISE})(?:entries|coordinates|components)"
        "|on the same (?:set|alphabet)"
        "|(?:with respect to|wrt|adapted to) (?:a|the|some|its natural) filtration(?: ⓣ)?",
        **_OF_LAWS,
        **_OF_PARAMETERS,
        **_OF_RANDOM_THINGS,
        **_OF_ARRAYS,
        **_OF_NUMBERS,
    }
)

LAWS, PARAMETERS = set(_OF_LAWS), set(_OF_PARAMETERS)
RANDOM = {*LAWS, *_OF_RANDOM_THINGS}
# These are never of a name that is yet to come.
BACKWARD = ("median", "sum", "not all zero", "not always zero", "start", "trials")
JOINT = ("iid", "pairwise independent", "independent")

FOREIGN = re.compile(
    r"\b(?:(?:sub)?(?:set|group|space)|measure|function(?:al)?|map|kernel|operator|graph|event"
    r"|complex|polynomial|process|algorithm|field|element|point|homomorphism|tensor|valued|matrix"
    r"|matrices|vector|distribution|norm|filtration|ideal|tuple|policy|arm|prior)(?:s|es)?\b"
)
"""In a clause that was not read, these say that its letters may not even be numbers."""

RESTRICTS = re.compile(
    r"\b(?:under|when\w*|if|provided|assum\w+|suppos\w+|let|setting|above|previous|event|case|regime"
    r"|notation|given|holds?|our|th(?:is|ese)|same|such|eventually|asymptotic\w*|disprove|whether"
    r"|large|small|almost|high|not|false|fails?|bounded|independent|cent\w*red|symmetric)\b"
)
"""A headline with one of these may be more than a name for what follows it."""
