"""The many ways in which authors write one symbol, and the typed name of each."""


def _table(rows: dict[str, str]) -> dict[str, str]:
    return {spelling: meaning for meaning, row in rows.items() for spelling in row.split()}


GREEK = {
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota"),
    *("kappa", "lambda", "mu", "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi"),
    *("psi", "omega", "Gamma", "Delta", "Theta", "Lambda", "Xi", "Sigma", "Upsilon", "Phi"),
    *("Psi", "Omega", "ell"),
}

CANONICAL = _table(
    {
        "<=": r"\le \leq \leqslant \leqq ≤ ⩽",
        ">=": r"\ge \geq \geqslant \geqq ≥ ⩾",
        "<": r"\lt",
        ">": r"\gt",
        "!=": r"\ne \neq ≠",
        ":=": r"\coloneqq \coloneq \triangleq \defeq \eqdef \doteq ≔",
        "⪯": r"\preceq \preccurlyeq",
        "⪰": r"\succeq \succcurlyeq",
        "≺": r"\prec",
        "≻": r"\succ",
        "≲": r"\lesssim",
        "≳": r"\gtrsim",
        "*": r"\cdot \ast · ⋅",
        "-": "− –",
        "/": r"\div \slash",
        "|": r"\vert",
        r"\|": r"\Vert \parallel ‖",
        r"\{": r"\lbrace",
        r"\}": r"\rbrace",
        "[": r"\lbrack",
        "]": r"\rbrack",
        "(": r"\lparen",
        ")": r"\rparen",
        ":": r"\colon",
        r"\dots": r"\ldots \cdots \dotsc \dotsb \dotsm \hdots … ...",
        r"\to": r"\rightarrow \longrightarrow →",
        r"\implies": r"\Rightarrow \Longrightarrow ⇒",
        r"\iff": r"\Leftrightarrow \Longleftrightarrow ⇔",
        r"\in": "∈",
        r"\infty": "∞",
        r"\times": "×",
        r"\wedge": r"\land",
        r"\vee": r"\lor",
        r"\top": r"\intercal \transpose",
        r"\frac": r"\dfrac \tfrac \cfrac \nicefrac \sfrac",
        r"\binom": r"\dbinom \tbinom",
        r"\bar": r"\overline \widebar",
        r"\hat": r"\widehat",
        r"\tilde": r"\widetilde",
        r"\overset": r"\stackrel",
        r"\quad": r"\qquad",
        r"\epsilon": r"\varepsilon \eps",
        r"\phi": r"\varphi",
        r"\theta": r"\vartheta",
        r"\rho": r"\varrho",
        r"\log": r"\ln",
        r"\P": r"\Pr \Prob \prob \IP ℙ",
        r"\E": r"𝔼 \Ex \IE",
        r"\R": r"ℝ \IR",
        r"\N": "ℕ",
        r"\Z": "ℤ",
        r"\Var": r"\var \V",
        r"\Cov": r"\cov",
        r"\Corr": r"\corr",
        r"\tr": r"\Tr \trace \Trace",
        r"\median": r"\med \Med \Median",
        r"\KL": r"\kl \DKL",
        r"\arctanh": r"\artanh \atanh",
        r"\arcsinh": r"\arsinh \asinh",
        r"\arccosh": r"\arcosh \acosh",
    }
)

RELATIONS = {"<=", ">=", "<", ">", "=", "!=", "⪯", "⪰", "≺", "≻", "≲", "≳"}
STATING = {*RELATIONS, ":=", r"\in", r"\sim", r"\iid", r"\to"}
"""What makes a formula say something. `\\iid` is a `\\sim` with "i.i.d." above it."""

FUNCTIONS = {
    **{f"\\{name}": name for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"\\arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"\\{name}": name for name in ("erf", "erfc", "tr", "det")},
}
AVERAGES = {f"\\{name}": name for name in ("E", "Var", "median")}
OF_SEVERAL = {f"\\{name}": name for name in ("Cov", "Corr", "KL", "TV", "max", "min")}
OVER_AN_INDEX = {r"\sum": "sum", r"\prod": "prod", r"\max": "max", r"\min": "min"}
ACCENTS = {r"\bar": "bar", r"\hat": "hat", r"\tilde": "tilde"}

UPRIGHT = {r"\mathrm", r"\operatorname", r"\mathsf", r"\mathit", r"\mathtt", r"\mathop"}
BOLD = {r"\mathbf", r"\boldsymbol", r"\bm", r"\vec", r"\pmb", r"\bold", r"\mathbfit"}
BLACKBOARD = {r"\mathbb", r"\mathbbm", r"\mathds", r"\Bbb"}
SCRIPT = {r"\mathcal", r"\mathscr", r"\mathfrak"}
TEXT = {
    *(r"\text", r"\textrm", r"\mbox", r"\hbox", r"\textnormal", r"\textup", r"\textit"),
    *(r"\textsf", r"\textbf", r"\textsc", r"\intertext", r"\shortintertext"),
}
SWITCHES = {r"\rm": r"\mathrm", r"\sf": r"\mathsf", r"\bf": r"\mathbf", r"\cal": r"\mathcal"}
TRANSPARENT = {r"\mathrel", r"\mathbin", r"\mathord", r"\ensuremath", r"\boxed", r"\smash"}
SILENT = {
    *(r"\,", r"\;", r"\:", r"\!", r"\>", "\\ ", "\\\n", "~", "&", r"\limits", r"\nolimits"),
    *(r"\displaystyle", r"\textstyle", r"\scriptstyle", r"\nonumber", r"\notag", r"\qedhere"),
    *(r"\enspace", r"\thinspace", r"\allowbreak", r"\xspace", r"\relax", r"\hfill", r"\qed"),
    *(r"\mathopen", r"\mathclose", r"\displaybreak", r"\MoveEqLeft", r"\protect"),
}
SILENT_WITH_ARGUMENT = {
    *(r"\label", r"\tag", r"\hspace", r"\vspace", r"\phantom", r"\vphantom", r"\hphantom"),
    r"\color",
}
