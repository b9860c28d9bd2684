"""Slows down the guessing of a password, address by address."""

import threading
import time
from collections import OrderedDict, deque
from collections.abc import Callable

_FREE_GUESSES = 30
"""Enough for everyone in a class to mistype once."""
_SECONDS_A_GUESS = 1.0
_MOST_WAITING = 4
"""Each holds one of the server's request threads."""
_MOST_ADDRESSES = 10_000


class TooManyGuessesError(Exception):
    pass


class GuessLimiter:
    """After some wrong passwords, an address has its checks take turns.

    Right ones wait too, or a guesser would only need to watch for a quick answer.
    """

    def __init__(
        self, clock: Callable[[], float] = time.monotonic, sleep: Callable[[float], None] = time.sleep
    ) -> None:
        self._clock, self._sleep = clock, sleep
        self._lock = threading.Lock()
        self._paid_off: OrderedDict[str, float] = OrderedDict()
        """When each address will have all its free guesses again."""
        self._known_wrong: deque[bytes] = deque(maxlen=256)
        self._waiting = 0

    def wait_for_turn(self, address: str, digest: bytes, is_right: bool) -> None:
        with self._lock:
            if digest in self._known_wrong:  # Such as an open tab's, after the password has changed.
                return
            now = self._clock()
            paid_off = max(now, self._paid_off.get(address, now))
            wait = paid_off - now - (_FREE_GUESSES - 1) * _SECONDS_A_GUESS
            if wait > 0 and self._waiting >= _MOST_WAITING:
                raise TooManyGuessesError
            if not is_right:
                self._paid_off[address] = paid_off + _SECONDS_A_GUESS
                self._paid_off.move_to_end(address)
                if len(self._paid_off) > _MOST_ADDRESSES:
                    self._paid_off.popitem(last=False)
            self._waiting += wait > 0
        if wait > 0:
            self._sleep(wait)
        with self._lock:
            self._waiting -= wait > 0
            if not is_right:
                self._known_wrong.append(digest)
