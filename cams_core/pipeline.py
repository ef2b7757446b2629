"""The pipeline that users hold, and its one-line forms."""

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from os import PathLike
from typing import Any

from cams_core import outcome, stages
from cams_core.answering import answer_of, with_answers
from cams_core.config.assembly import Assembly
from cams_core.config.loading import Config, Settings, Tables, load_config
from cams_core.config.options import build_options, options_table
from cams_core.data.errors import InputError
from cams_core.data.handoffs import Extraction, Topic
from cams_core.data.records import Document, Result, Task
from cams_core.language.drafts import statements_of
from cams_core.language.rules import recognizes
from cams_core.registry.discovery import Registry, default_registry
from cams_core.registry.speaking import speaking
from cams_core.runtime.pace import expected_seconds, in_words
from cams_core.runtime.progress import progress_bar
from cams_core.runtime.retrieval import PassageIndex
from cams_core.runtime.run import Run
from cams_core.storage.fitted import ModelFolders
from cams_core.storage.topics import Documents, as_documents, check_documents, check_question

Checked = str | Document | Iterable[str]
_NAMED = 5


def _warn_of_other_languages(run: Run) -> None:
    names = [f"'{d.id}'" for d in run.topic.documents if not recognizes(d.text)]
    if not recognizes(" ".join(run.topic.statements)):
        names.insert(0, "the draft")
    if names:
        more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
        language = run.assembly.config.choice("language").use.title()
        run.warn(
            f"The text of {', '.join(names[:_NAMED])}{more} does not look {language}. "
            "The default models are English, so check the result closely."
        )


class Pipeline:
    """Five stages and their backends. Models load on first use and stay loaded."""

    def __init__(
        self,
        config: Config,
        *,
        registry: Registry | None = None,
        progress: bool = False,
        workers: int = 1,
        folders: ModelFolders | None = None,
    ) -> None:
        """`workers` and `folders` are for a batch that runs on several machines."""
        self.config = config
        self._assembly = Assembly(
            config,
            registry or default_registry(),
            progress=progress,
            workers=workers,
            folders=folders,
        )
        self.cache = self._assembly.cache
        self._asked: tuple[tuple[Document, ...], PassageIndex] | None = None

    @classmethod
    def from_config(
        cls,
        config: str | PathLike[str] | Tables | None = None,
        *,
        preset: str = "local",
        llm: str | None = None,
        base_url: str | None = None,
        overrides: Mapping[str, Any] | Iterable[str] = (),
        registry: Registry | None = None,
        progress: bool = False,
    ) -> "Pipeline":
        """Takes what the command line takes. `config` is a TOML file or its tables."""
        resolved = load_config(
            config,
            preset=preset,
            llm=llm,
            base_url=base_url,
            overrides=overrides,
            registry=registry,
        )
        return cls(resolved, registry=registry, progress=progress)

    def speaking(self) -> AbstractContextManager[None]:
        """Puts its language to work outside its runs, as for reading files."""
        return speaking(self._assembly.component("language"))

    def start(self, topic: Topic, **settings: Any) -> Run:
        """A run of one topic, for the functions of `cams_core.stages`.

        Keywords replace keys of `[pipeline]`, such as `words`, unless they are `None`.
        """
        given = {key: value for key, value in settings.items() if value is not None}
        table = options_table(self.config.settings) | given
        return Run(self._assembly, topic, build_options(Settings, table, "pipeline"))

    def process(self, topic: Topic, task: Task = "summarize", **settings: Any) -> Result:
        """Summarizes a topic, attributes its statements or answers its question."""
        check_documents(topic.documents)
        if task == "attribute" and not topic.statements:
            raise InputError("There is no statement to attribute: the draft asserts nothing.")
        if task == "ask":
            check_question(topic.question)
        if task == "summarize" and not (settings.get("focus") or self.config.settings.focus):
            settings["focus"] = topic.question or None
        run = self.start(topic, **settings)
        with self.speaking(), self._clock(run, task):
            _warn_of_other_languages(run)
            if task == "ask":
                return self._answer(run)
            if task == "summarize":
                return outcome.summary_of(with_answers(stages.gather(run), run), run)
            reads_claims = getattr(run.component("attribute"), "reads_claims", True)
            gather = stages.gather if reads_claims else stages.sources
            return outcome.attribution_of(gather(run), run)

    def seconds_for(self, topics: Iterable[Topic], task: Task = "summarize") -> float:
        """About how long they take in one process, without an LLM's time or the cache's help."""
        return expected_seconds(self._assembly, topics, task, self.config.settings.words)

    def _clock(self, run: Run, task: Task) -> AbstractContextManager[object]:
        if not self._assembly.progress:
            return nullcontext()
        expected = in_words(expected_seconds(self._assembly, [run.topic], task, run.settings.words))
        line = f"{{desc}}: {{elapsed}} so far. With no LLM and nothing cached: about {expected}"
        return progress_bar(lambda: run.stage, None, True, bar_format=line)

    def _answer(self, run: Run) -> Result:
        """Keeps the passages and their vectors for a further question on the same documents."""
        if (asked := self._asked) and asked[0] == run.topic.documents:
            run.passages = asked[1].embedding_by(run.embed)
        self._asked = run.topic.documents, run.passages
        return answer_of(run.topic.question, run)

    def ask(
        self, question: str, documents: Documents, *, words: int | None = None, id: str = "answer"
    ) -> Result:
        """A cited answer. It has no sentences if the documents hold none."""
        topic = Topic(id, as_documents(documents), extras={"question": question})
        return self.process(topic, "ask", words=words)

    def summarize(
        self,
        documents: Documents,
        *,
        words: int | None = None,
        focus: str | None = None,
        claims: Iterable[Extraction] = (),
        id: str = "summary",
    ) -> Result:
        """A cited summary. `claims` is the input of the `given` extractor."""
        topic = Topic(id, as_documents(documents), claims=tuple(claims))
        return self.process(topic, words=words, focus=focus)

    def attribute(self, draft: Checked, documents: Documents, *, id: str = "attribution") -> Result:
        """Evidence and a verdict for what a text or document asserts, or for listed statements."""
        if isinstance(draft, str | Document):
            with self.speaking():
                draft = statements_of(Document("draft", draft) if isinstance(draft, str) else draft)
        statements = tuple(draft)
        if not all(isinstance(statement, str) for statement in statements):
            raise InputError("Each statement must be text.")
        return self.process(Topic(id, as_documents(documents), statements), "attribute")


def summarize(
    documents: Documents, *, words: int | None = None, focus: str | None = None, **assembly: Any
) -> Result:
    """A cited summary of the documents. Other keywords are those of `Pipeline.from_config`."""
    return Pipeline.from_config(**assembly).summarize(documents, words=words, focus=focus)


def ask(
    question: str, documents: Documents, *, words: int | None = None, **assembly: Any
) -> Result:
    """A cited answer from the documents. Other keywords are those of `Pipeline.from_config`."""
    return Pipeline.from_config(**assembly).ask(question, documents, words=words)


def attribute(draft: Checked, documents: Documents, **assembly: Any) -> Result:
    """The draft, checked against the documents. Keywords are those of `Pipeline.from_config`."""
    return Pipeline.from_config(**assembly).attribute(draft, documents)
