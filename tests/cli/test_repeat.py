import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import sibrank
from analytics.network import analysis as network

DIFFERS = 3


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def edit_manifest(folder, edit):
    path = Path(folder) / "manifest.json"
    manifest = json.loads(path.read_bytes())
    edit(manifest)
    path.write_text(json.dumps(manifest))


@pytest.fixture
def first(sibrank_command, prices_file):
    assert sibrank_command("run", "network", "--data", "data/prices.csv", "--out", "first").status == 0
    return Path("first").absolute()


def test_a_repeat_restores_the_whole_command_from_anywhere(sibrank_command, prices_file, monkeypatch):
    Path("peers.csv").write_text("bank\nAlder\nBirch\nCèdre\nOak\n", encoding="utf-8")
    options = "--data prices=data/prices.csv --banks peers.csv --rename Elm=Oak --start 2020-03-02"
    options += " --end 2022-01-31 --set draws=100 --set seed=7 --out first"
    assert sibrank_command("run", "intervals", *options.split()).status == 0
    monkeypatch.chdir("data")
    done = sibrank_command("run", "--from", "../first/manifest.json", "--out", "../second")
    assert (done.status, "Repeated exactly" in done.out) == (0, True)
    assert contents("../second") == contents("../first")
    assert set(pd.read_csv("../second/intervals.csv")["bank"]) == {"Alder", "Birch", "Cèdre", "Oak"}


def test_a_repeat_computes_afresh(sibrank_command, first, monkeypatch):
    original = network.run

    def drifted(*arguments):
        result = original(*arguments)
        result["banks"]["pca"] += 0.25
        return result

    monkeypatch.setattr(network, "run", drifted)
    done = sibrank_command("run", "--from", first)
    assert done.status == DIFFERS
    assert "The table 'banks' differs: in pca (by up to 0.25)." in done.out
    assert "The table 'edges' is the same." in done.out
    assert "The data differ" not in done.out


def test_changed_data_are_named_and_the_earlier_run_is_kept(sibrank_command, first, prices, prices_file):
    before = contents(first)
    prices.drop(columns="Elm").to_csv(prices_file)
    done = sibrank_command("run", "--from", first, "--out", first)
    assert done.status == DIFFERS
    for words in ("The data differ", "prices.csv has changed", "'banks' differs: 5 rows then, 4 now"):
        assert words in done.out
    assert contents(first) == before


def test_another_version_is_reported_though_the_tables_agree(sibrank_command, first):
    edit_manifest(first, lambda manifest: manifest.update(version="0.0.1"))
    done = sibrank_command("run", "--from", first)
    assert done.status == 0
    assert f"sibrank 0.0.1 then, {sibrank.__version__} now" in done.out


def test_a_default_that_has_changed_since_gives_way_to_the_manifest(sibrank_command, prices_file):
    sibrank_command("run", "network", "--data", prices_file, "--set", "lags=4", "--out", "first")
    edit_manifest("first", lambda manifest: manifest["request"].update(settings=[]))
    assert sibrank_command("run", "--from", "first").status == 0


def test_an_edited_table_is_pointed_out(sibrank_command, first):
    (first / "banks.csv").write_text("bank\nAlder\n")
    assert "banks.csv, beside the manifest, is not the file" in sibrank_command("run", "--from", first).out


def test_moved_data_are_asked_for(sibrank_command, first):
    shutil.move("data", "elsewhere")
    done = sibrank_command("run", "--from", first)
    assert (done.status, "Say where it is now with --data" in done.err) == (2, True)
    assert sibrank_command("run", "--from", first, "--data", "elsewhere/prices.csv").status == 0


def test_saved_sets_and_lists_are_found_again(sibrank_command, prices_file, monkeypatch, tmp_path):
    monkeypatch.setenv("SIBRANK_HOME", str(tmp_path / "home"))
    Path("peers.csv").write_text("bank\nAlder\nBirch\nElm\n")
    assert sibrank_command("sets", "save", "Trees", prices_file).status == 0
    assert sibrank_command("lists", "save", "Three", "peers.csv").status == 0
    sibrank_command("run", "network", "--saved", "Trees", "--list", "Three", "--out", "first")
    assert sibrank_command("sets", "rename", "Trees", "Wood").status == 0
    assert sibrank_command("run", "--from", "first", "--out", "second").status == 0
    assert len(pd.read_csv("second/banks.csv")) == 3


def test_a_run_of_the_demo_is_repeated(sibrank_command):
    sibrank_command("run", "scores", "--end", "2015-12-31", "--out", "first")
    assert sibrank_command("run", "--from", "first", "--out", "second").status == 0
    assert contents("second") == contents("first")


def test_a_repeat_that_cannot_be_made_is_refused(sibrank_command, first):
    Path("other.json").write_text("{}")
    for arguments, message in [
        (["--from", "absent.json"], "cannot be opened"),
        (["--from", "data/prices.csv"], "not a JSON object"),
        (["--from", "other.json"], "its entry 'version' is missing"),
        (["--from", "first", "--set", "lags=2"], "from the manifest"),
        (["--from", "first", "--drop-bank", "Elm"], "from the manifest"),
        (["scores", "--from", "first"], "from the manifest"),
        (["network"], "--out DIR"),
        (["--out", "second"], "Give an analysis"),
    ]:
        done = sibrank_command("run", *arguments)
        assert (done.status, message in done.err) == (2, True), arguments


def test_results_inside_the_data_folder_are_not_read_as_data(sibrank_command, prices_file):
    before = sibrank.load("data").fingerprint
    assert sibrank_command("run", "network", "--data", "data", "--out", "data/runs/a").status == 0
    report = sibrank_command("report", "--data", "data", "--sections", "network", "--out", "data/pack.xlsx")
    assert report.status == 0
    assert sibrank.load("data").fingerprint == before
    assert sibrank_command("run", "--from", "data/runs/a", "--out", "data/runs/b").status == 0
    assert contents("data/runs/b") == contents("data/runs/a")


def test_a_folder_that_holds_data_cannot_become_a_runs(sibrank_command, prices_file):
    done = sibrank_command("run", "network", "--data", ".", "--out", "data")
    assert (done.status, "part of the data" in done.err) == (2, True)
