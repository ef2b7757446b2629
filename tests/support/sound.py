"""Model-free components of every kind that keep their contracts."""

import json
import re
import zlib
from functools import partial
from types import SimpleNamespace

import click
import numpy as np

from cams_core import (
    Answer,
    Cluster,
    Clustering,
    Component,
    ConfigError,
    Document,
    Draft,
    Extraction,
    Judgment,
    Ruling,
    Selection,
    Statement,
    Verification,
    hookimpl,
    premise,
)
from cams_core.batch.jobs import InProcess
from cams_core.language import Value, terms
from cams_core.llm import Reply
from cams_core.protocols import Language
from cams_core.registry.components import HOOK_OF_KIND
from cams_core.text import fold, sentence_spans, token_ranges, words


def bag(text):
    row = np.full(64, 0.01, dtype=np.float32)
    for word in words(text):
        row[zlib.crc32(word.encode()) % 64] += 1
    return row / np.linalg.norm(row)


class Stages:
    def extract(self, documents, run):
        return [
            Extraction(d.text[start:end], d.text[start:end], d.id, (start, end))
            for d in documents
            for start, end in sentence_spans(d.text)
        ]

    def cluster(self, claims, run):
        return Clustering(tuple(Cluster(f"g{n}", c.text, (c.id,)) for n, c in enumerate(claims, 1)))

    def select(self, evidence, run):
        if evidence.clusters and run.assembly.config.choice("selector").use == "toy":
            table = [[len(cluster.text), len(cluster.claim_ids)] for cluster in evidence.clusters]
            run.component("selector").score(np.array(table), ["length", "size"], run)
        return Selection(tuple(evidence.cluster)[:2])

    def rewrite(self, evidence, selection, run):
        return [Draft(evidence.cluster[key].text, (key,)) for key in selection.cluster_ids]

    def regenerate(self, evidence, failed, run):
        return [None] * len(failed)

    def verify(self, evidence, drafts, run):
        return drafts

    def assess(self, evidence, drafts, run):
        return [Verification(True, 1.0) for _ in drafts]

    def attribute(self, statements, evidence, run):
        found = {claim.text: (claim.span,) for claim in evidence.claims}
        return [
            Statement(text, "supported" if text in found else "unsupported", found.get(text, ()))
            for text in statements
        ]

    def find(self, claims, run):
        return []


class Wrapper:
    def cams_run_rewrite(self, proceed, evidence, selection, run):
        return proceed(evidence, selection)


class Models:
    model, three_way = "toy", True

    def embed(self, texts):
        return np.array([bag(text) for text in texts])

    def embed_tokens(self, texts):
        return [np.array([bag(t[a:b]) for a, b in token_ranges(t)]) for t in texts]

    def score(self, pairs):
        return [min(float(bag(a) @ bag(b)), 1) for a, b in pairs]

    def match(self, pairs, run):
        return Models.score(self, pairs)

    def judge(self, pairs):
        def judged(premise, hypothesis):
            if "not" in words(hypothesis):
                return Judgment(0, 0.1, 0.9)
            follows = set(words(hypothesis)) <= set(words(premise))
            return Judgment(0.9, 0.1, 0) if follows else Judgment(0.1, 0.9, 0)

        return [judged(*pair) for pair in pairs]


class Selector:
    fitted_name = "toy"

    def fit(self, features, names, labels, groups, directory):
        (directory / "cut.json").write_text(json.dumps(float(features[labels > 0, 0].min())))

    def score(self, features, names, run):
        if not (fitted := run.fitted("toy")):
            raise ConfigError("Run `cams train`.")
        if differing := set(names) ^ set(fitted.card["features"]):
            raise ConfigError(f"Other features: {differing}")
        return features[:, 0] >= json.loads((fitted.directory / "cut.json").read_text())


class Search:
    def search(self, vectors, k, run):
        k = max(min(k, len(vectors) - 1), 0)
        found = np.zeros((len(vectors), k), dtype=np.int64)
        for row, vector in enumerate(vectors if k else ()):
            distances = -(vectors @ vector)
            distances[row] = 2
            near = np.argpartition(distances, k - 1)[:k]
            found[row] = near[np.argsort(distances[near])]
        return with_cosines(vectors, found)


def with_cosines(vectors, found):
    return found, np.einsum("nd,nkd->nk", vectors, vectors[found])


class Chat:
    model, batched, price_factor = "toy", True, 1

    def complete(self, request):
        return Reply("Hello there", "cut_off" if request.max_tokens < 5 else "complete", 9, 2)

    def complete_many(self, requests):
        return ((key, Reply("Hello")) for key in requests)


class Edges:
    suffixes, order, columns = (".toy",), 1, ()

    def read(self, file):
        return [Document(file.name, file.text())]

    def render(self, result):
        return repr(result.text)

    def fitted_name(self, run):
        return "toy"

    def examples(self, run):
        return run.topic.extras.get("labels")

    def fit(self, examples, directory, run):
        return {}

    def measure(self, trial, judge):
        return {}


class Reading:
    """Judges and answers by shared words."""

    model = "toy"

    def judge(self, cases, run):
        return [self.rule(case) for case in cases]

    def rule(self, case):
        wanted = terms(case.statement)
        for passage in case.passages:
            read = terms(premise([passage]))
            if wanted <= read and ("not" in wanted) == ("not" in read):
                return Ruling("supported", 1.0, (passage,))
        return Ruling("unsupported", 0.0)

    def answer(self, question, passages, run):
        return [Answer(p, p.line, 1.0) for p in passages if terms(question) <= terms(p.line)]


class German(Language):
    """The least that a language must know."""

    code = "de"

    def term(self, token):
        return "" if fold(token) in ("der", "die", "das", "am", "wurden") else fold(token)[:6]

    def find_values(self, text):
        return tuple(
            Value("count", *m.span(), m[0], *[12 if m[0] == "zwölf" else int(m[0])] * 3)
            for m in re.finditer(r"\d+|zwölf", text)
        )


SOUND = {
    "language": German,
    **dict.fromkeys(["judge", "answerer"], Reading),
    **dict.fromkeys("extract cluster select rewrite verify attribute conflicts".split(), Stages),
    **dict.fromkeys("embedder nli similarity matcher".split(), Models),
    **dict.fromkeys("reader report trainer metric baseline".split(), Edges),
    "wrapper": Wrapper,
    "selector": Selector,
    "neighbors": Search,
    "llm": Chat,
    "executor": InProcess,
    "command": lambda: click.Command("toy", help="Does nothing."),
}


def plugin(kind=None, member=None, fault=None):
    """Offers `toy` of every kind. That of `kind` has the fault."""

    def factory(offered):
        def build(_):
            made = SOUND[offered]()
            if offered == kind:
                sound = getattr(made, member, None)
                setattr(made, member, partial(fault, sound) if callable(fault) else fault)
            return made

        return build

    def hook(offered):
        return hookimpl(lambda: [Component("toy", factory(offered))])

    return SimpleNamespace(**{HOOK_OF_KIND[offered]: hook(offered) for offered in SOUND})
