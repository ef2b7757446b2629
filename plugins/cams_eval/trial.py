"""One system on one topic. It does only the work that a metric asks for."""

import time
from functools import cached_property

from cams_core import EmptySummaryError, Evidence, Pipeline, Topic, stages
from cams_eval.contracts import Localizer, Located, Summarizer, Summary


class Trial:
    def __init__(self, pipeline: Pipeline, baseline: object, topic: Topic) -> None:
        self.pipeline, self.baseline, self.topic = pipeline, baseline, topic
        self.run = pipeline.start(topic)
        """The system's backends, and the record of what its summary has used."""
        self.runs = [self.run]
        self.seconds = 0.0
        """How long the summary took."""

    @cached_property
    def evidence(self) -> Evidence:
        """The claims, clusters and conflicts of the system's configuration."""
        return stages.gather(self.run)

    @cached_property
    def summary(self) -> Summary | None:
        """`None` for a system that writes none."""
        if not isinstance(self.baseline, Summarizer):
            return None
        began = time.perf_counter()
        try:
            return self.baseline.summarize(self)
        except EmptySummaryError:
            return Summary((), evidence=vars(self).get("evidence"))
        finally:
            self.seconds = time.perf_counter() - began

    @cached_property
    def located(self) -> Located | None:
        """`None` for a system that cannot locate given statements."""
        if not isinstance(self.baseline, Localizer) or not self.topic.statements:
            return None
        apart = Trial(self.pipeline, self.baseline, self.topic)  # this is not the summary's cost
        self.runs.append(apart.run)
        return self.baseline.locate(apart)
