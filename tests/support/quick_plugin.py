"""Model-free stages whose extractor keeps a diary, and obeys orders written in the topic.

It is installed by an entry point, so that commands and Dask workers find it as they find any.
"""

import os
import signal
import time
from pathlib import Path

from attrs import frozen

from cams_core import (
    BackendUnavailableError,
    Cluster,
    Clustering,
    Component,
    Draft,
    Extraction,
    Selection,
    hookimpl,
)


@frozen
class Options:
    folder: str


class Obedient:
    def __init__(self, options):
        self.folder = Path(options.folder)

    def extract(self, documents, run):
        name, order = run.topic.id, run.topic.extras.get("order")
        threads = os.environ.get("OMP_NUM_THREADS", "unset")
        with (self.folder / "diary").open("a", encoding="utf-8", errors="replace") as diary:
            diary.write(f"{name} {os.getpid()} {id(self)} {run.assembly.workers} {threads}\n")
        while order == "wait" and not (self.folder / "go").exists():
            time.sleep(0.02)
        if not (self.folder / "go").exists():
            if order == "fail":
                raise RuntimeError("as ordered")
            if order == "stop":
                raise BackendUnavailableError("The server is down.")
            if order == "die":
                os.kill(os.getpid(), signal.SIGKILL)
        if fitted := run.fitted("toy"):
            run.warn((fitted.directory / "weights.txt").read_text())
        return [Extraction(d.text, d.text, d.id) for d in documents]


class PassThrough:
    def cluster(self, claims, run):
        return Clustering(tuple(Cluster(f"g{n}", c.text, (c.id,)) for n, c in enumerate(claims, 1)))

    def select(self, evidence, run):
        return Selection(tuple(evidence.cluster))

    def rewrite(self, evidence, selection, run):
        return [Draft(evidence.cluster[key].text, (key,)) for key in selection.cluster_ids]

    def verify(self, evidence, drafts, run):
        return drafts


@hookimpl
def cams_extractors():
    return [Component("quick", Obedient, options=Options)]


@hookimpl
def cams_clusterers():
    return [Component("quick", lambda _: PassThrough())]


cams_select_stages = cams_rewriters = cams_verifiers = cams_clusterers
