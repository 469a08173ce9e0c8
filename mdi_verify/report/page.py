"""index.html: one self-contained page, made from the result files alone."""

import base64
import hashlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from importlib import resources

import jinja2
from markupsafe import Markup

from mdi_verify import writing
from mdi_verify.records import ClaimRecord, NearMissRecord, Plot, repaired_id
from mdi_verify.report import graph, overview, probes, wording
from mdi_verify.report.mathml import math
from mdi_verify.report.reliance import Reliance
from mdi_verify.results.model import PowerResults, Results

_MOST_PLOTS = 300  # keeps the page small and quick to make, however many claims there are
_PLOTS_PER_CLAIM = 3


def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=jinja2.select_autoescape(["html"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals.update(wording=wording, probes=probes, writing=writing, math=math)
    return environment.get_template(name)


def _asset(name: str) -> str:
    return (resources.files(__package__) / "templates" / name).read_text(encoding="utf-8")


def _drawings(claims: Sequence[ClaimRecord]) -> dict[str, list[tuple[Plot, Markup]]]:
    """Every claim's first plot before any second one, and findings before the rest."""
    ranked = [
        (rank, claim["verdict"] in ("proved", "supported"), claim["id"], plot)
        for claim in claims
        for rank, plot in enumerate(claim.get("plots", [])[:_PLOTS_PER_CLAIM])
    ]
    drawings: dict[str, list[tuple[Plot, Markup]]] = defaultdict(list)
    if ranked:
        from mdi_verify.report.plots import Plotter  # Matplotlib is slow to import

        draw = Plotter()
        for *_, claim_id, plot in sorted(ranked, key=lambda entry: entry[:2])[:_MOST_PLOTS]:
            if svg := draw(plot):
                drawings[claim_id].append((plot, svg))
    return drawings


def render_page(results: Results, power: PowerResults | None = None) -> str:
    claims = results["claims"]
    reliance, chapters = Reliance(claims), overview.chapters(claims)
    near_misses: dict[str, list[NearMissRecord]] = defaultdict(list)
    for near_miss in power["near_misses"] if power else ():
        near_misses[near_miss["claim"]].append(near_miss)
    script = _asset("page.js")
    page = template("page.html").render(
        run=results["run"],
        power=power,
        chapters=chapters,
        totals=Counter(claim["verdict"] for claim in claims if not repaired_id(claim)),
        repaired_count=sum(
            c["verdict"] == "refuted" and reliance.is_repaired(c["id"]) for c in claims
        ),
        findings=overview.findings(claims, reliance),
        pairs=overview.version_pairs(reliance),
        graphs={chapter.document["id"]: graph.proof_graph(chapter.printed) for chapter in chapters},
        node_size=(graph.NODE_WIDTH, graph.NODE_HEIGHT),
        reliance=reliance,
        near_misses=near_misses,
        drawings=_drawings(claims),
        style=Markup(_asset("page.css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return page.encode("utf-8", "replace").decode()  # a user's text may hold lone surrogates
