"""Checks of judges and answerers, which both read passages."""

from cams_core.data.handoffs import Topic
from cams_core.data.records import Document
from cams_core.testing.samples import NEWS, UNRELATED
from cams_core.testing.subject import Check, Subject, require
from cams_core.text.cases import Answer, Case, Ruling

_TRUE = "The riverside path has been closed by the council."
_FALSE = "The council has not closed the riverside path."


def _ruled(subject: Subject, statements: list[str], topic: Topic, doc_id: str) -> list[Ruling]:
    run = subject.start(topic)
    cases = [Case(text, tuple(run.passages.of_document(doc_id))) for text in statements]
    return run.judge(cases, exact=False)


def _on_news(subject: Subject) -> list[Ruling]:
    return _ruled(subject, [_TRUE, _FALSE, UNRELATED], NEWS.topic, "herald.txt")


def verdicts(subject: Subject) -> None:
    """A paraphrase is supported by its passage. Its negation and an unrelated statement are not."""
    true, false, unrelated = subject.once(_on_news)
    require(true.verdict == "supported", f"{_TRUE!r} is {true.verdict}")
    require(any("path" in passage.text for passage in true.used), "It names the wrong passage")
    require(false.verdict != "supported", f"{_FALSE!r} is supported")
    require(unrelated.verdict == "unsupported", f"{UNRELATED!r} is {unrelated.verdict}")


def own_passages(subject: Subject) -> None:
    """What only a passage outside the case says is not supported."""
    (ruling,) = _ruled(subject, [_TRUE], NEWS.topic, "post.txt")
    require(ruling.verdict != "supported", "It read beyond the passages of the case")


def context(subject: Subject) -> None:
    """A passage is read under its heading."""
    policy = Document("policy.txt", "What is not covered\n\nDamage by frost to garden walls.")
    claim = "Damage by frost to garden walls is covered."
    (ruling,) = _ruled(subject, [claim], Topic("check", (policy,)), policy.id)
    require(ruling.verdict != "supported", "It took an exclusion for cover")


def one_by_one(subject: Subject) -> None:
    """A case gets the same verdict alone as among others."""
    (alone,) = _ruled(subject, [_FALSE], NEWS.topic, "herald.txt")
    together = subject.once(_on_news)[1]
    require(alone.verdict == together.verdict, f"{alone.verdict} alone, {together.verdict} not")


def _believed(subject: Subject, question: str) -> list[Answer]:
    notice = Document("notice.txt", "The red footbridge collapsed on Monday. Nobody was hurt.")
    run = subject.start(Topic("check", (notice,)))
    return [a for a in subject.component.answer(question, run.passages.all, run) if a.score >= 0.5]


def answers(subject: Subject) -> None:
    """A plain question is answered from the right passage."""
    found = _believed(subject, "When did the red footbridge collapse?")
    require(any("Monday" in a.text and "Monday" in a.passage.text for a in found), f"Got {found}")


def declines(subject: Subject) -> None:
    """A question on the passages' subject that they do not answer gets no answer."""
    found = _believed(subject, "How much did the red footbridge cost?")
    require(not found, f"It answered {[answer.text for answer in found]}")


CHECKS: dict[str, list[Check]] = {
    "judge": [verdicts, own_passages, context, one_by_one],
    "answerer": [answers, declines],
}
