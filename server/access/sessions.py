"""Open sessions. They live in the server's memory: a cookie holds only a random token, and can be revoked."""

import secrets
import threading
from dataclasses import dataclass
from time import time

from analytics.environment import whole_number


@dataclass
class Session:
    name: str
    password_hash: str
    """The one in force at sign-in. A new password ends the session."""
    began: float
    used: float


class Sessions:
    def __init__(self) -> None:
        self._idle_seconds = 60 * whole_number("SIBRANK_IDLE_MINUTES", 60)
        self._longest_seconds = 3600 * whole_number("SIBRANK_SESSION_HOURS", 12)
        self._open: dict[str, Session] = {}
        self._lock = threading.Lock()

    def begin(self, name: str, password_hash: str = "", token: str = "") -> str:
        token = token or secrets.token_urlsafe()
        with self._lock:
            self._open = {other: session for other, session in self._open.items() if self._is_live(session)}
            self._open[token] = Session(name, password_hash, began=time(), used=time())
        return token

    def resume(self, token: str) -> Session | None:
        session = self._open.get(token)
        if session is None or not self._is_live(session):
            return None
        session.used = time()
        return session

    def end(self, token: str) -> None:
        with self._lock:
            self._open.pop(token, None)

    def _is_live(self, session: Session) -> bool:
        return time() - session.used < self._idle_seconds and time() - session.began < self._longest_seconds
