"""The connection to Redis and Celery, and what the server and the workers leave there for each other."""

import hmac
import json
import os
import pickle
import ssl
from typing import Any
from urllib.parse import urlsplit

import redis
from celery import Celery
from kombu.exceptions import OperationalError
from redis.backoff import NoBackoff
from redis.retry import Retry

from analytics.environment import whole_number
from analytics.errors import InputError
from server.environment import is_loopback

FAULTS = (redis.RedisError, OperationalError, OSError)
TASK = "sibrank.run"
TIMEOUT_SECONDS = 10
KEPT_SECONDS = 86_400
"""For the records of a run, in case nobody is left to remove them."""
SIGNATURE_BYTES = 32
SHORTEST_KEY = 16


class Broker:
    """Machines meet only if their `version` and key are equal, since both go into every name."""

    def __init__(self, version: str) -> None:
        url, self._key = _settings()
        self.version = version
        self.lease_seconds = whole_number("SIBRANK_LEASE_SECONDS", 30)
        self._prefix = f"sibrank-{self._signature(version, b'').hex()[:16]}"
        try:
            self.redis: Any = redis.Redis.from_url(
                url, socket_timeout=TIMEOUT_SECONDS, socket_connect_timeout=2, retry=Retry(NoBackoff(), 1)
            )
        except ValueError as error:
            raise InputError(f"SIBRANK_BROKER is not a usable address: {error}. Correct it.") from None
        self.celery = Celery("sibrank", set_as_current=False)
        self.celery.conf.update(_celery_settings(url, queue=self._prefix))

    def check(self) -> None:
        try:
            self.redis.ping()
        except FAULTS as error:
            raise InputError(
                f"The Redis in SIBRANK_BROKER cannot be used: {str(error).rstrip('.')}. "
                "Start it, or correct the address and password."
            ) from None

    def name(self, *parts: str) -> str:
        return ":".join([self._prefix, *parts])

    def seal(self, name: str, value: Any) -> bytes:
        pickled = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        return self._signature(name, pickled) + pickled

    def unseal(self, name: str, sealed: bytes | None) -> Any:
        """None, and nothing unpickled, unless a holder of the key sealed these bytes under this name."""
        pickled = memoryview(sealed or b"")[SIGNATURE_BYTES:]
        if not sealed or not hmac.compare_digest(sealed[:SIGNATURE_BYTES], self._signature(name, pickled)):
            return None
        return pickle.loads(pickled)

    def _signature(self, name: str, content: bytes | memoryview) -> bytes:
        signer = hmac.new(self._key, name.encode() + b"\0", "sha256")
        signer.update(content)
        return signer.digest()

    def put(self, name: str, value: Any) -> None:
        self.redis.set(name, self.seal(name, value), ex=KEPT_SECONDS)

    def fetch(self, name: str) -> Any:
        return self.unseal(name, self.redis.get(name))

    def send(self, run: str, lease: str, order: tuple[Any, Any]) -> None:
        """Ask a worker to carry out `order`, a work and its request, for as long as `lease` is renewed."""
        self.put(self.name("order", run), order)
        self.celery.send_task(TASK, (run, lease), retry=False)

    def backlog(self) -> int:
        """How many messages no worker has fetched."""
        return self.redis.llen(self._prefix)

    def announce(self, worker: str, slots: int, busy: int) -> None:
        with self.redis.pipeline() as step:
            step.sadd(self.name("workers"), worker).expire(self.name("workers"), KEPT_SECONDS)
            step.set(self.name("worker", worker), json.dumps([slots, busy]), ex=self.lease_seconds).execute()

    def slots(self) -> tuple[int, int]:
        """How many jobs the living workers can run at once, and how many they are running."""
        total = busy = 0
        for worker in self.redis.smembers(self.name("workers")):
            if state := self.redis.get(self.name("worker", worker.decode())):
                own_total, own_busy = json.loads(state)
                total, busy = total + own_total, busy + own_busy
            else:
                self.redis.srem(self.name("workers"), worker)
        return total, busy


def _settings() -> tuple[str, bytes]:
    url, key = os.environ.get("SIBRANK_BROKER", "").strip(), os.environ.get("SIBRANK_BROKER_KEY", "")
    if not url.startswith(("redis://", "rediss://")):
        raise InputError(
            "SIBRANK_BROKER must name a Redis. Set it to an address such as redis://host:6379/0."
        )
    if len(key) < SHORTEST_KEY and (key or not is_loopback(urlsplit(url).hostname or "localhost")):
        raise InputError(
            f"Set SIBRANK_BROKER_KEY to the same secret, of {SHORTEST_KEY} characters or more, on the server "
            "and on every worker. It signs the data that pass through Redis."
        )
    return url, key.encode()


def _celery_settings(url: str, queue: str) -> dict[str, Any]:
    return {
        "broker_url": url,
        # kombu's default trusts any certificate. Options in the address, such as ssl_ca_certs, replace this.
        "broker_use_ssl": {"ssl_cert_reqs": ssl.CERT_REQUIRED} if url.startswith("rediss://") else False,
        "broker_transport_options": {
            "socket_connect_timeout": 2,
            "socket_timeout": TIMEOUT_SECONDS,
            "max_retries": 1,
            # An acknowledgement that had to reach Redis could fail, and would then hold its slot for good.
            # The server sends lost messages again itself.
            "ack_emulation": False,
        },
        "broker_connection_max_retries": None,
        "accept_content": ["json"],
        "task_serializer": "json",
        "task_default_queue": queue,
        "task_ignore_result": True,
        # With these two, a busy worker leaves the next message to an idle one.
        "task_acks_late": True,
        "worker_prefetch_multiplier": 1,
        "worker_enable_remote_control": False,
    }
