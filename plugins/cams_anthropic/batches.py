"""Message Batches: submit, wait, collect, and submit again what expired."""

import json
import logging
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from itertools import takewhile
from typing import Any
from urllib.parse import quote

from cams_anthropic import journal
from cams_anthropic.replies import reply_of
from cams_core import BackendUnavailableError
from cams_core.llm import MISSHAPEN, Reply, Retrier, Server, TransientError
from cams_core.storage import digest

logger = logging.getLogger("cams")

Parameters = Mapping[str, dict[str, Any]]

# Well inside the API's 100,000 requests and 256 MB.
_MOST_REQUESTS = 10_000
_MOST_BYTES = 64 * 2**20
_STATUS_OF_ERROR = {
    "invalid_request_error": 400,
    "authentication_error": 401,
    "billing_error": 402,
    "permission_error": 403,
    "not_found_error": 404,
    "request_too_large": 413,
}


class _EntryError(Exception):
    """The failure of one request of a batch, in the shape of the SDK's errors."""

    def __init__(self, status_code: int, message: str) -> None:
        super().__init__(message)
        self.status_code = status_code


def _slices(requests: Parameters) -> Iterator[Parameters]:
    part, size = dict[str, Any](), 0
    for key, parameters in requests.items():
        length = len(json.dumps(parameters))
        if part and (len(part) == _MOST_REQUESTS or size + length > _MOST_BYTES):
            yield part
            part, size = {}, 0
        part[key], size = parameters, size + length
    if part:
        yield part


def _settle(keys: Collection[str], batch_ids: list[str]) -> list[str]:
    """Replaces the note of an intended submission by those of the batches that it made."""
    for batch_id in batch_ids:
        journal.record(batch_id, keys)
    journal.record(digest(sorted(keys)), ())
    return batch_ids


class MessageBatches:
    def __init__(self, client: Any, server: Server, retrier: Retrier, poll_seconds: float) -> None:
        self._client = client
        self._api = client.messages.batches
        self._server = server
        self._retrier = retrier
        self._poll_seconds = poll_seconds

    def run(self, requests: Parameters, retries: int) -> Iterator[tuple[str, Reply]]:
        waiting = dict(requests)
        for _ in range(retries + 1):
            for batch_id, keys in self._submit(waiting).items():
                collected, fatal = keys & waiting.keys(), None
                for entry in self._results(batch_id) if collected else ():
                    if str(entry.custom_id) not in waiting:
                        continue
                    try:
                        reply = self._reply(batch_id, entry.result)
                    except BackendUnavailableError as error:
                        fatal = error  # the other replies are paid for, so they come first
                        continue
                    except (TypeError, AttributeError):
                        reply = MISSHAPEN
                    if reply:
                        del waiting[entry.custom_id]
                        yield entry.custom_id, reply
                journal.record(batch_id, keys - collected)
                if fatal:
                    raise fatal
        for key in waiting:
            yield key, Reply.unanswered("failed", "it expired or failed in every batch")

    def _call(self, function: Callable[[], Any], *, may_be_gone: bool = False) -> Any:
        import anthropic

        def attempt() -> Any:
            try:
                return function()
            except (ValueError, TypeError, AttributeError):
                raise self._server.strange() from None
            except anthropic.AnthropicError as error:
                if getattr(error, "status_code", None) != 404:
                    raise BackendUnavailableError(
                        f"Message Batches failed: {self._server.failure(error).detail}."
                    ) from None
            if may_be_gone:
                return None
            raise BackendUnavailableError(
                f"{self._server.url} has no Message Batches. Set llm.batches=false."
            )

        try:
            return self._retrier.call(attempt)
        except TransientError as error:
            raise BackendUnavailableError(f"{error} The same command goes on.") from error

    def _submit(self, requests: Parameters) -> dict[str, set[str]]:
        """The batches to wait for. Only requests that no earlier batch holds are sent."""
        for _, keys, noted in list(journal.entries()):
            if "after" in noted and keys & requests.keys():  # its outcome was never learnt
                _settle(keys, self._call(partial(self._made_for, keys, noted["after"])))
        batches = {key: keys for key, keys, _ in journal.entries() if keys & requests.keys()}
        for batch_id in batches:
            logger.info("Waiting for batch %s, which an earlier run submitted.", batch_id)
        held = set().union(*batches.values())
        for part in _slices({key: value for key, value in requests.items() if key not in held}):
            for batch_id in self._create(part):
                batches[batch_id] = set(part)
                logger.info("Submitted batch %s. After a stop, the same command goes on.", batch_id)
        return batches

    def _create(self, requests: Parameters) -> list[str]:
        """The API has no idempotency key, and a time-out or 5xx may hide a batch that was made."""
        entries = [{"custom_id": key, "params": value} for key, value in requests.items()]
        after = self._call(lambda: next((batch.id for batch in self._api.list(limit=1).data), None))
        journal.record(digest(sorted(requests)), requests, after=after)
        tried = False

        def create() -> list[str]:
            nonlocal tried
            made, tried = self._made_for(requests, after) if tried else [], True
            return made or [self._api.create(requests=entries).id]

        return _settle(requests, self._call(create))

    def _made_for(self, keys: Collection[str], after: str | None) -> list[str]:
        """The newer batches that may be this one. A list shows only sizes: results will tell."""
        known = {batch_id for batch_id, *_ in journal.entries()}
        return [
            batch.id
            for batch in takewhile(lambda batch: batch.id != after, self._api.list())
            if sum(batch.request_counts.to_dict().values()) == len(keys) and batch.id not in known
        ]

    def _results(self, batch_id: str) -> list[Any]:
        """Empty if the server no longer has the batch or its results."""
        status = partial(self._status, batch_id)
        while (state := self._call(status, may_be_gone=True)) == "running":
            time.sleep(self._poll_seconds)
        entries = state and self._call(partial(self._download, batch_id), may_be_gone=True)
        if entries is None:
            logger.warning(
                "%s does not have the results of batch %s, so its calls are sent and paid for "
                "again. A batch is visible only to keys of the workspace that submitted it.",
                self._server.url,
                batch_id,
            )
        return entries or []

    def _status(self, batch_id: str) -> str | None:
        batch = self._api.retrieve(batch_id)
        if batch.processing_status != "ended":
            return "running"
        return "ended" if batch.results_url else None

    def _download(self, batch_id: str) -> list[Any]:
        from anthropic.types.messages import MessageBatchIndividualResponse as Entry

        # Behind a gateway, `results_url` is on another host, which must not get the gateway's key.
        data = self._client.get(f"/v1/messages/batches/{quote(batch_id)}/results", cast_to=bytes)
        return [Entry.construct(**json.loads(line)) for line in data.splitlines() if line.strip()]

    def _reply(self, batch_id: str, result: Any) -> Reply | None:
        """`None` for a request that is worth submitting again."""
        if result.type == "succeeded":
            return reply_of(result.message)
        if result.type == "canceled":
            raise BackendUnavailableError(
                f"Batch {batch_id} was cancelled. The same command submits what it left undone."
            )
        error = result.error.error if result.type == "errored" else None
        if error and error.type in _STATUS_OF_ERROR:
            return self._server.failure(_EntryError(_STATUS_OF_ERROR[error.type], error.message))
        return None
