import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import sibrank
from analytics import catalog


def manifest_in(folder):
    return json.loads((Path(folder) / "manifest.json").read_bytes())


def sha256(path):
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def test_tables_are_exact_and_the_manifest_accounts_for_them(sibrank_command, prices_file, prices):
    done = sibrank_command(
        "run", "network", "--data", prices_file, "--end", "2021-12-31", "--set", "lags=2", "--out", "a/b"
    )
    expected = sibrank.run("network", prices_file, end="2021-12-31", lags=2)
    written = pd.read_csv("a/b/banks.csv")
    manifest = manifest_in("a/b")

    assert done.status == 0
    assert expected.finding in done.out
    assert set(written["bank"]) == set(prices.columns)
    assert written["pca"].tolist() == expected["banks"]["pca"].tolist()
    assert "simulated_data" not in written
    assert manifest["simulated"] is False
    assert manifest["version"] == sibrank.__version__
    assert manifest["data_hash"] == expected.provenance.data_hash
    assert manifest["settings"]["lags"] == 2
    assert manifest["span"] == {"start": None, "end": "2021-12-31", "as_of": "2021-12-31"}
    assert manifest["sources"] == [{"file": "prices.csv", "role": None, "sha256": sha256(prices_file)}]
    assert [note["text"] for note in manifest["notes"]] == [note.text for note in expected.notes]
    assert {name: table["sha256"] for name, table in manifest["tables"].items()} == {
        name: sha256(f"a/b/{name}.csv") for name in expected.tables
    }


def test_a_fresh_run_gives_the_same_bytes(sibrank_command, prices_file, monkeypatch, tmp_path):
    for name in ("first", "second"):
        monkeypatch.setenv("SIBRANK_HOME", str(tmp_path / f"home-{name}"))
        sibrank_command("run", "network", "--data", f"prices={prices_file}", "--out", name)
    assert manifest_in("first") == manifest_in("second")
    assert manifest_in("first")["sources"][0]["role"] == "prices"


def test_the_demo_is_marked_as_simulated_everywhere(sibrank_command):
    assert "SIMULATED" in sibrank_command("run", "scores", "--out", "out").out
    assert manifest_in("out")["simulated"] is True
    for table in manifest_in("out")["tables"].values():
        assert pd.read_csv(f"out/{table['file']}")["simulated_data"].tolist() == [True] * table["rows"]


def test_a_bank_list_narrows_the_run(sibrank_command, prices_file):
    Path("peers.csv").write_text("bank\nAlder\nBirch\nElm\n")
    sibrank_command("run", "network", "--data", prices_file, "--banks", "peers.csv", "--out", "out")
    assert set(pd.read_csv("out/banks.csv")["bank"]) == {"Alder", "Birch", "Elm"}
    assert manifest_in("out")["sources"][-1]["file"] == "peers.csv"


def test_reading_options_apply_and_are_recorded(sibrank_command, prices_file):
    sibrank_command("run", "network", "--data", prices_file, "--drop-bank", "Elm", "--out", "out")
    assert set(pd.read_csv("out/banks.csv")["bank"]) == {"Alder", "Birch", "Cèdre", "Dogwood, Inc"}
    assert manifest_in("out")["corrections"] == {"drop_banks": ["Elm"]}


def test_reading_options_are_not_ignored_on_the_demo(sibrank_command):
    done = sibrank_command("run", "scores", "--frequency", "weekly", "--out", "out")
    assert done.status == 2
    assert "not to the demo" in done.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["netwrok"], "Did you mean 'network'?"),
        (["network", "--data", "absent.csv"], "absent.csv"),
        (["network", "--banks", "absent.txt"], "absent.txt"),
        (["network", "--set", "lag=2"], "Did you mean 'lags'?"),
        (["network", "--set", "lags=many"], "'lags' cannot be 'many'"),
        (["network", "--set", "lags"], "KEY=VALUE"),
        (["network", "--end", "31/12/2021"], "YYYY-MM-DD"),
        (["network", "--start", "2021-06-01", "--end", "2020-06-01"], "Swap them"),
        (["network", "--end", "1999-12-31"], "1999"),
        (["network", "--end", "2020-01-10"], "returns"),
        (["scores"], "'indicators'"),
        (["network", "--out", "data/prices.csv/out"], "is a file"),
    ],
)
def test_bad_input_is_status_2_and_a_message(sibrank_command, prices_file, arguments, message):
    done = sibrank_command("run", "--data", prices_file, "--out", "out", *arguments)
    assert done.status == 2
    assert message in done.err
    assert not Path("out").exists()


@pytest.mark.parametrize("sources", [["data"], ["data/prices.csv", "data/banks.csv"]])
def test_a_run_never_overwrites_its_data(sibrank_command, prices_file, sources):
    banks = prices_file.with_name("banks.csv")
    banks.write_text("bank,country\nAlder,US\n")
    done = sibrank_command("run", "network", *(f"--data={source}" for source in sources), "--out", "data")
    assert done.status == 2
    assert "part of the data" in done.err
    assert banks.read_text() == "bank,country\nAlder,US\n"


def test_a_command_uses_one_blas_thread(sibrank_command, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    with threadpool_limits(2):
        sibrank_command("analyses")
        assert {library["num_threads"] for library in threadpool_info()} == {1}
    assert os.environ["OPENBLAS_NUM_THREADS"] == "1"


def test_a_fault_of_ours_is_status_1_without_a_traceback(sibrank_command, monkeypatch):
    monkeypatch.delenv("SIBRANK_DEBUG")
    monkeypatch.setattr(catalog, "find", lambda name: 1 / 0)
    done = sibrank_command("run", "network", "--out", "out")
    assert done.status == 1
    assert "ZeroDivisionError" in done.err


@pytest.mark.parametrize("name", catalog.ANALYSES)
def test_every_analysis_and_setting_is_listed(sibrank_command, name):
    assert f"{name}  " in sibrank_command("analyses").out
    listed = sibrank_command("analyses", name).out
    assert [key for key in catalog.find(name).settings.model_fields if f"  {key}=" not in listed] == []


def test_help_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "sibrank", "--help"],
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "argparse" in imported
    assert imported.isdisjoint({"numpy", "pandas", "dash", "numba", "scipy"})
