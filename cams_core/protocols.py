"""What each kind of component does. The docstrings are the contract that `cams check` tests.

A component is built once a pipeline by `factory(options)`. Keep that cheap and load models on first
use, so that bad configuration is reported first and cached scores need no model.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from cams_core.data.handoffs import (
        Clustering,
        Disagreement,
        Draft,
        Evidence,
        Extraction,
        Judgment,
        Selection,
        Topic,
    )
    from cams_core.data.records import Claim, Document, Result, Statement, Verification
    from cams_core.language.values import Part, Value
    from cams_core.runtime.run import Run
    from cams_core.text.cases import Answer, Case, Ruling
    from cams_core.text.passages import Passage

    Floats = NDArray[np.float32]
else:
    Floats = Any  # usable in annotations without importing NumPy

Pair = tuple[str, str]


class Language(Protocol):
    """All that CAMS knows of one language. Stages reach it through `cams_core.language`.

    Subclass it: only `code`, `term` and `find_values` are required, and each other default turns
    off the rules that rest on it. Every method depends on its arguments alone, and is called often.
    """

    code: str
    """ISO 639-1, such as "en". It picks the rules of the sentence splitter."""

    def term(self, token: str) -> str:
        """The stem of one token in any case, or "" for punctuation and function words."""

    def find_values(self, text: str) -> tuple[Value, ...]:
        """Figures, dates, names, negations and directions, in reading order. No two overlap."""

    def recognizes(self, text: str) -> bool:
        """False only on evidence that the text is in another language."""
        return True

    def sentence_ends(self, paragraph: str, proposed: Sequence[int]) -> Iterable[int]:
        """The offsets at which sentences end, given those that the splitter proposes."""
        return proposed

    def is_notice(self, line: str) -> bool:
        """Whether it is a site's own notice, such as "Advertisement". Such a line heads nothing."""
        return False

    def lexicon(self) -> Mapping[str, str]:
        """The known words, each with its commonest Penn Treebank tag."""
        return {}

    def is_common_word(self, word: str) -> bool:
        """Whether it would be written in lower case in the middle of a sentence."""
        return False

    def finite_verbs(self, sentence: str) -> Sequence[int]:
        """The offset of each finite verb."""
        return ()

    def split_parts(self, text: str) -> Sequence[Part]:
        """The parts that can be true or false on their own, or none if there is one fact only."""
        return ()

    def points_back(self, sentence: str) -> bool:
        """Whether a pronoun or a connective refers to the sentence before it."""
        return False

    def leans(self, sentence: str) -> bool:
        """Whether a summary can show it only after the sentence before it."""
        return self.points_back(sentence)

    def stands_alone(self, sentence: str) -> bool:
        """False for a dangling opener, a question, a quotation with no speaker, "I" or "you"."""
        return not self.leans(sentence)

    def speaks_personally(self, sentence: str) -> bool:
        """Whether it says "I", "we" or "you" outside quotation marks."""
        return False

    def presupposed(self, sentence: str) -> frozenset[str]:
        """The terms that a reader should have met before: "the letter", "this plan", a speaker."""
        return frozenset()

    def reporting_terms(self) -> frozenset[str]:
        """The terms that mark words as someone's: said, alleged, proposed, expected."""
        return frozenset()

    def is_modal(self, sentence: str) -> bool:
        """Whether it says what may, must or will be."""
        return False

    def gives_cause(self, sentence: str) -> bool:
        """Whether it says why something happened."""
        return False

    def is_one_sides_word(self, text: str, passage: Passage) -> bool:
        """Whether the passage is headed as a position or a forecast, and the text omits that."""
        return False

    def dropped_condition(self, text: str, source: str) -> str:
        """The condition under which the nearest clause of `source` holds, if the text has none."""
        return ""

    def asserts(self, text: str) -> bool:
        """False for a bare heading, a question, and what an assistant says about its own text."""
        return not text.endswith("?")

    def readings(self, statement: str, *before: str) -> list[str]:
        """What a statement may mean, the likeliest first, after the nearest text that can tell."""
        return [statement]

    def points_to_earlier(self, reading: str) -> bool:
        """Whether it still opens with "that audit" or the like."""
        return False

    def proposition(self, question: str) -> str | None:
        """What a yes-or-no question puts forward: "Is frost covered?" gives "Frost is covered."."""
        return None

    def answered(self, question: str, answer: str) -> str:
        """A question and its answer as one statement: "Who pays?" gives "The Owner pays."."""
        return f"{question} {answer}"

    def labels(self, kind: str) -> frozenset[str]:
        """The words for a "page", "caption", "section", "correction", "citation" or "file"."""
        return frozenset()

    def is_mail_footer(self, paragraph: str, below_signature: bool) -> bool:
        """Whether it is a legal notice, or a line such as "Sent from my phone"."""
        return False


class Extractor(Protocol):
    def extract(self, documents: Sequence[Document], run: Run) -> Iterable[Extraction]:
        """Claims that stand alone, each with a quote copied from its document."""


class Clusterer(Protocol):
    def cluster(self, claims: Sequence[Claim], run: Run) -> Clustering:
        """Each claim in one cluster. Cluster ids are `g1`, `g2`, and so on."""


class SelectStage(Protocol):
    def select(self, evidence: Evidence, run: Run) -> Selection:
        """The clusters to write about, within `run.settings.words`."""


class Rewriter(Protocol):
    def rewrite(self, evidence: Evidence, selection: Selection, run: Run) -> Iterable[Draft]:
        """Sentences in reading order, each naming the selected clusters that it states."""

    def regenerate(
        self, evidence: Evidence, failed: Sequence[Draft], run: Run
    ) -> Sequence[Draft | None]:
        """A new attempt, or `None`, for each draft. Its `verification` says which facts failed."""


class Verifier(Protocol):
    def verify(self, evidence: Evidence, drafts: Sequence[Draft], run: Run) -> Iterable[Draft]:
        """The drafts that pass, repaired where need be. Record the rest with `run.drop`."""

    def assess(
        self, evidence: Evidence, drafts: Sequence[Draft], run: Run
    ) -> Sequence[Verification]:
        """One judgment for each draft against what it cites, with no repair."""


class Attributor(Protocol):
    def attribute(
        self, statements: Sequence[str], evidence: Evidence, run: Run
    ) -> Iterable[Statement]:
        """One answer for each statement, in order. `run.span` makes the citations.

        An attributor whose `reads_claims` is false gets evidence without claims or clusters.
        """


class Wrapper(Protocol):
    """Has a method `cams_run_STAGE(proceed, *inputs, run)` for each stage that it wraps.

    The stages are `extract`, `cluster`, `select`, `rewrite` and `verify`, and `inputs` are those
    of the stage's own method. It calls `proceed(*inputs)`, changed or not, and returns the output,
    changed or not. The first wrapper named is the outermost, and the core checks what it returns:
    quotes are resolved against the original documents, and rewritten sentences are verified.
    """


class Embedder(Protocol):
    model: str

    def embed(self, texts: Sequence[str]) -> Floats:
        """One unit-length row for each text."""


@runtime_checkable
class TokenEmbedder(Protocol):
    """What an embedder may also offer. Without it, `run.embed_tokens` embeds each word alone."""

    def embed_tokens(self, texts: Sequence[str]) -> Sequence[Floats]:
        """For each text, one unit-length row in context for each of its `token_ranges`."""


class NLI(Protocol):
    model: str

    @property
    def three_way(self) -> bool:
        """False for a support-only scorer, whose `contradiction` is always 0."""

    def judge(self, pairs: Sequence[Pair]) -> Sequence[Judgment]:
        """One judgment for each (premise, hypothesis)."""


class Judge(Protocol):
    """One whose `reads_much` is true gets small sources whole, and cases before they are needed."""

    def judge(self, cases: Sequence[Case], run: Run) -> Sequence[Ruling]:
        """One ruling for each case, from its passages alone, naming those that it rests on.

        `cams_core.premise` words passages for a model. `run.judge` adds the exact checks.
        """


class Answerer(Protocol):
    def answer(self, question: str, passages: Sequence[Passage], run: Run) -> Iterable[Answer]:
        """What each passage answers, if anything. The nearest to the question come first."""


class PairScorer(Protocol):
    model: str

    def score(self, pairs: Sequence[Pair]) -> Sequence[float]:
        """How alike in meaning the two texts of each pair are, from 0 to 1."""


class Matcher(Protocol):
    def match(self, pairs: Sequence[Pair], run: Run) -> Sequence[float]:
        """For each pair, the probability that both texts state the same fact. Symmetric."""


class ConflictFinder(Protocol):
    """One that cannot check every pair may also have `find_for(given, claims, run)`.

    It gives the disagreements of a few of the claims, and is asked about those that were selected.
    """

    def find(self, claims: Sequence[Claim], run: Run) -> Sequence[Disagreement]:
        """Pairs of claims that cannot both be true. The cluster stage never merges such a pair."""


class Selector(Protocol):
    """Scores clusters from a table with one row a cluster and one column a named feature."""

    def score(self, features: Floats, names: Sequence[str], run: Run) -> Floats:
        """One score from 0 to 1 for each row."""


@runtime_checkable
class TrainableSelector(Selector, Protocol):
    """`cams train` stores the model as `fitted_name`; `score` finds it with `run.fitted`."""

    fitted_name: str

    def fit(
        self,
        features: Floats,
        names: Sequence[str],
        labels: Floats,
        groups: Sequence[int],
        directory: Path,
    ) -> None:
        """Write a model, never a pickle, into `directory`. `groups` numbers each row's topic."""


class NeighborSearch(Protocol):
    def search(self, vectors: Floats, k: int, run: Run) -> tuple[NDArray[np.int64], Floats]:
        """Indexes and cosines of each unit row's nearest other rows, best first.

        Both have the shape (n, min(k, n - 1)). An approximate search marks a gap with index -1.
        """


class Trainer(Protocol):
    """One learned model of `cams train`. The core does the folds and writes the card."""

    order: int
    """Lower trains first, so that a later trainer's examples come from the refitted models."""

    def fitted_name(self, run: Run) -> str | None:
        """The folder name of the model, or `None` if this configuration has nothing to fit."""

    def examples(self, run: Run) -> Any | None:
        """What is learned from `run.topic`, or `None` if it lacks the labels."""

    def fit(self, examples: Sequence[Any], directory: Path, run: Run) -> Mapping[str, Any]:
        """Write the model into `directory`. Returns facts for its card, such as `features`."""


class Report(Protocol):
    def render(self, result: Result) -> str | bytes:
        """The result as the content of one file. Users' text must stay text."""


class Worker(Protocol):
    def __call__(self, topic: Topic) -> dict[str, Any]:
        """One topic's line of the results file."""


class Job(Protocol):
    """The work of a batch. It is pickled to reach other machines, and carries what it needs."""

    @property
    def fingerprint(self) -> str:
        """Changes whenever the results would."""

    def start(self, workers: int, /) -> Worker:
        """Called once in each of `workers` processes."""


class Executor(Protocol):
    def map(self, job: Job, topics: Iterable[Topic]) -> Iterable[dict[str, Any]]:
        """One line for each topic, in any order, reading only a few topics ahead.

        Run each topic with `cams_core.batch.attempt`, which turns a failure into its line.
        """
