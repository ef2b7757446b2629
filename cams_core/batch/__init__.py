"""Runs a job over many topics into one results file, streaming and resumably."""

from cams_core.batch.jobs import PipelineJob
from cams_core.batch.results_file import only_writer
from cams_core.batch.runner import BadTopic, Tally, read_batch_topics, run_batch
from cams_core.runtime.attempts import attempt
from cams_core.runtime.progress import progress_bar

__all__ = [
    "BadTopic",
    "PipelineJob",
    "Tally",
    "attempt",
    "only_writer",
    "progress_bar",
    "read_batch_topics",
    "run_batch",
]
