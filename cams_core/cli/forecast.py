"""What `--dry-run` prints."""

from collections.abc import Callable, Iterable

from cams_core.data.handoffs import Topic
from cams_core.data.records import Task
from cams_core.pipeline import Pipeline
from cams_core.runtime.pace import in_words


def forecast(pipeline: Pipeline, topics: Callable[[], Iterable[Topic]], task: Task) -> str:
    """`topics` gives them afresh each time, since a batch's need not fit in memory."""
    from cams_core.llm import estimate

    expected = in_words(pipeline.seconds_for(topics(), task))
    return (
        f"{estimate(pipeline, topics(), task)}"
        f"Work on this machine: about {expected} in one process, less what the cache holds.\n"
    )
