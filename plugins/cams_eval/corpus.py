"""The topics of a study: a seeded sample of its dataset, read as a stream."""

from collections import Counter
from collections.abc import Iterable, Iterator

from cams_core import InputError, Topic
from cams_core.storage import digest, unstructure
from cams_eval.contracts import Dataset


def sampled(ids: Iterable[str], size: int | None, seed: int) -> set[str]:
    """Ranked by a hash, so that a sample holds every smaller one, whatever the file's order."""
    return set(sorted(ids, key=lambda topic_id: digest(seed, topic_id))[:size])


def topic_digest(topic: Topic) -> str:
    return digest(unstructure(topic))


class Corpus:
    def __init__(self, dataset: Dataset, sample: int | None, seed: int) -> None:
        self._dataset = dataset
        listed = [(topic.id, topic_digest(topic)) for topic in dataset.topics()]
        if not listed:
            raise InputError("There is no topic in the dataset.")
        topic_id, count = Counter(key for key, _ in listed).most_common(1)[0]
        if count > 1:
            raise InputError(f"Duplicate topic id '{topic_id}'. Give each topic its own.")
        chosen = sampled(dict(listed), sample, seed)
        self.available = len(listed)
        self.digests = {key: value for key, value in listed if key in chosen}
        """Of each chosen topic, by id, in the dataset's order."""

    def __iter__(self) -> Iterator[Topic]:
        return (topic for topic in self._dataset.topics() if topic.id in self.digests)
