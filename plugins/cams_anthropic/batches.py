"""Message Batches: submit, wait, collect, and submit again what expired."""

import json
import logging
import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from cams_anthropic.journal import Journal
from cams_anthropic.replies import reply_of
from cams_core import BackendUnavailableError
from cams_core.llm import Reply, Retrier, Server, TransientError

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


def _slices(requests: Parameters) -> Iterator[list[str]]:
    keys: list[str] = []
    size = 0
    for key, parameters in requests.items():
        length = len(json.dumps(parameters))
        if keys and (len(keys) == _MOST_REQUESTS or size + length > _MOST_BYTES):
            yield keys
            keys, size = [], 0
        keys.append(key)
        size += length
    if keys:
        yield keys


class MessageBatches:
    def __init__(self, api: Any, server: Server, retrier: Retrier, poll_seconds: float) -> None:
        self._api = api
        self._server = server
        self._retrier = retrier
        self._poll_seconds = poll_seconds
        self._journal = Journal()

    def run(self, requests: Parameters, retries: int) -> Iterator[tuple[str, Reply]]:
        waiting = dict(requests)
        for _ in range(retries + 1):
            for batch_id, keys in self._submit(waiting).items():
                collected, fatal = keys & waiting.keys(), None
                for entry in self._results(batch_id):
                    if entry.custom_id not in waiting:
                        continue
                    try:
                        reply = self._reply(batch_id, entry.result)
                    except BackendUnavailableError as error:
                        fatal = error  # the other replies are paid for, so they come first
                        continue
                    if reply:
                        del waiting[entry.custom_id]
                        yield entry.custom_id, reply
                self._journal.record(batch_id, keys - collected)
                if fatal:
                    raise fatal
        for key in waiting:
            yield key, Reply.unanswered("failed", "it expired or failed in every batch")

    def _call(self, function: Callable[[], Any], *, may_be_gone: bool = False) -> Any:
        import anthropic
        import httpx2

        def attempt() -> Any:
            try:
                return function()
            except (anthropic.APIError, httpx2.TransportError) as error:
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
        batches = self._journal.holding(requests)
        for batch_id in batches:
            logger.info("Waiting for batch %s, which an earlier run submitted.", batch_id)
        held = set().union(*batches.values())
        for keys in _slices({key: value for key, value in requests.items() if key not in held}):
            entries = [{"custom_id": key, "params": requests[key]} for key in keys]
            batch_id = self._call(partial(self._api.create, requests=entries)).id
            batches[batch_id] = set(keys)
            self._journal.record(batch_id, keys)
            logger.info(
                "Submitted batch %s (calls: %d). If this run stops, the same command goes on.",
                batch_id,
                len(keys),
            )
        return batches

    def _results(self, batch_id: str) -> list[Any]:
        """Empty if the server no longer has the batch."""
        while batch := self._call(partial(self._api.retrieve, batch_id), may_be_gone=True):
            if batch.processing_status == "ended":
                return self._call(lambda: list(self._api.results(batch_id)), may_be_gone=True) or []
            time.sleep(self._poll_seconds)
        return []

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
