import pytest
from flask import Flask

from server.uploads import routes
from tests.cli.conftest import sibrank_command  # noqa: F401


@pytest.fixture(autouse=True)
def home(fresh_home):
    return fresh_home


class Visitor:
    """Sends what assets/upload.js sends."""

    def __init__(self):
        server = Flask(__name__)
        routes.register(server)
        self.client = server.test_client()

    def act(self, action, **fields):
        return self.client.post(f"/manage/{action}", json=fields).json

    def upload(self, files, target=""):
        draft = self.act("start", id=target)["query"]["draft"]
        for name, content in files.items():
            reply = self.client.put(f"/manage/upload/{draft}", query_string={"name": name}, data=content)
            assert "message" in reply.json, reply.json
        return draft


@pytest.fixture
def visitor():
    return Visitor()
