import os
import stat

import pytest

from analytics.environment import whole_number
from analytics.errors import InputError
from server.home import home, write_atomically


def test_home_is_private_even_if_it_was_there_before(own_home):
    own_home.mkdir(mode=0o755)
    assert home() == own_home
    assert stat.S_IMODE(own_home.stat().st_mode) == 0o700


def test_home_leaves_a_shared_sticky_folder_as_it_is(own_home):
    own_home.mkdir()
    own_home.chmod(0o1777)
    assert stat.S_IMODE(home().stat().st_mode) == 0o1777


def test_an_impossible_home_names_the_remedy(own_home):
    own_home.write_text("a file")
    with pytest.raises(InputError, match="Set SIBRANK_HOME"):
        home()


def test_a_failed_write_leaves_the_old_content_and_no_draft(monkeypatch):
    path = home() / "sets" / "a.json"
    write_atomically(path, "Société")

    def full_disk(descriptor):
        raise OSError("No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        write_atomically(path, b"new")
    assert path.read_text(encoding="utf-8") == "Société"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("text", ["0", "-1", "two", "1.5"])
def test_a_bad_limit_is_named(monkeypatch, text):
    monkeypatch.setenv("SIBRANK_JOBS", text)
    with pytest.raises(InputError, match=f"SIBRANK_JOBS cannot be '{text}'"):
        whole_number("SIBRANK_JOBS", 2)
