"""What the page keeps in memory between requests."""

import hashlib
import pickle
import threading
from typing import Generic, TypeVar, cast

from qcplan.guards import limits

T = TypeVar("T")
_TOKEN_LENGTH = 24


def token_of(*parts: object) -> str:
    """Return a short hash of the content, for use in an address."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:_TOKEN_LENGTH]


class LRUCache(Generic[T]):
    """A cache that drops the least recently used item. Items are pickled to measure them."""

    def __init__(self) -> None:
        self._items: dict[str, bytes] = {}
        self._lock = threading.Lock()

    def put(self, token: str, item: T) -> None:
        packed = pickle.dumps(item)
        with self._lock:
            items = self._items
            items.pop(token, None)
            while items and (
                len(items) >= limits.KEPT_ITEMS
                or sum(map(len, items.values())) + len(packed) > limits.KEPT_BYTES
            ):
                del items[next(iter(items))]
            items[token] = packed

    def get(self, token: str) -> T | None:
        with self._lock:
            if (packed := self._items.pop(token, None)) is None:
                return None
            self._items[token] = packed
        return cast(T, pickle.loads(packed))

    def latest(self, count: int) -> list[T]:
        with self._lock:
            packed = [*reversed(self._items.values())][:count]
        return [*map(pickle.loads, packed)]
