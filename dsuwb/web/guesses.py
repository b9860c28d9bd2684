"""Slows down the guessing of a password, address by address."""

import threading
import time
from collections import OrderedDict, deque
from collections.abc import Callable

_FREE_GUESSES = 30
"""Enough for everyone in a class to mistype once."""
_SECONDS_A_GUESS = 1.0
_MOST_WAITING = 4
"""Checks that may wait at one time, since each holds one of the server's request threads."""
_MOST_ADDRESSES = 10_000
_MOST_KNOWN_WRONG = 256
"""How many addresses and wrong passwords are remembered, so that a guesser cannot fill the memory."""


class TooManyGuessesError(Exception):
    pass


class GuessLimiter:
    """Once an address has used up its free guesses, its passwords are checked one a second.

    Right passwords wait too, or a guesser would only need to watch for a quick answer.
    """

    def __init__(
        self, clock: Callable[[], float] = time.monotonic, sleep: Callable[[float], None] = time.sleep
    ) -> None:
        self._clock, self._sleep = clock, sleep
        self._lock = threading.Lock()
        self._paid_off: OrderedDict[str, float] = OrderedDict()
        """When each address will have all its free guesses again."""
        self._known_wrong: deque[bytes] = deque(maxlen=_MOST_KNOWN_WRONG)
        self._waiting = 0

    def wait_for_turn(self, address: str, digest: bytes, is_right: bool) -> None:
        with self._lock:
            # The same wrong password again is no guess: open tabs send the old one after it has changed.
            if digest in self._known_wrong:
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
            if wait > 0:
                self._waiting += 1
        if wait > 0:
            self._sleep(wait)
        with self._lock:
            if wait > 0:
                self._waiting -= 1
            if not is_right:
                self._known_wrong.append(digest)
