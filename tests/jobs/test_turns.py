"""New pages take turns on the server, and a page that was just drawn passes them."""

import threading
from contextlib import ExitStack

import pytest

from server import turns
from server.cache import RecentValues
from tests.jobs.waiting import eventually


@pytest.fixture(autouse=True)
def empty_line(monkeypatch):
    monkeypatch.setattr(turns, "TURN_SECONDS", 3600)
    monkeypatch.setattr(turns, "_answered", RecentValues(10))
    monkeypatch.setattr(turns, "_last", None)


def ask(request, answered):
    def answer():
        with turns.in_turn_if_new(request):
            answered.append(request)

    last = turns._last
    threading.Thread(target=answer, daemon=True).start()
    eventually(lambda: turns._last is not last or request in answered)


def test_new_requests_wait_in_order_while_a_known_one_passes():
    answered = []
    with turns.in_turn_if_new("known"):
        pass
    with turns.in_turn_if_new("being drawn"):
        for request in ("first", "second", "known"):
            ask(request, answered)
        assert answered == ["known"]
    eventually(lambda: len(answered) == 3)
    assert answered == ["known", "first", "second"]


def test_requests_that_never_end_hold_nobody_up_for_good(monkeypatch):
    monkeypatch.setattr(turns, "TURN_SECONDS", 0.01)
    answered = []
    with ExitStack() as stuck:
        for request in ("stuck", "stuck too"):
            stuck.enter_context(turns.in_turn_if_new(request))
        ask("next", answered)
        eventually(lambda: answered)
    assert answered == ["next"]


def test_a_fault_ends_its_turn_and_leaves_the_request_new():
    answered = []
    with pytest.raises(ZeroDivisionError), turns.in_turn_if_new("faulty"):
        raise ZeroDivisionError
    with turns.in_turn_if_new("being drawn"):
        ask("faulty", answered)
        assert not answered
    eventually(lambda: answered == ["faulty"])
