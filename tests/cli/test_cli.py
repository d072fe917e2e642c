import itertools
import json
import signal
import subprocess
import sys

import pytest

TRIANGLE = "source,target,cost,reliability\na,b,1,0.9\nb,c,2,0.9\nc,a,3,0.9\n"


def test_info_reports_sizes_and_notes(cli, write):
    code, facts, _ = cli("info", write("from,to\na,b\nb,b\nc,d\n"), "--json")
    assert (code, facts["node_count"], facts["link_count"], facts["components"], facts["directed"]) == (
        0,
        4,
        2,
        2,
        False,
    )
    assert "Dropped 1 self-loop." in facts["notes"]


def test_json_and_the_output_file_hold_the_same_result(cli, write, tmp_path):
    code, result, _ = cli(
        "maximize", write(TRIANGLE), "--budget", 3, "--json", "--output", tmp_path / "r.json"
    )
    assert (code, result["status"], result["links"], result["cost"]) == (0, "optimal", ["1", "2"], 3)
    assert result["objective"] == result["reliability"] == pytest.approx(0.81)
    assert json.loads((tmp_path / "r.json").read_text()) == result


def test_the_summary_leads_with_a_sentence(cli, write):
    code, text, _ = cli("reliability", write(TRIANGLE), "--diagnose")
    assert code == 0
    assert text.startswith("All 3 nodes are connected 97.2% of the time")
    assert "Likeliest cuts" in text


def test_an_impossible_request_exits_with_one(cli, write):
    code, result, _ = cli("maximize", write(TRIANGLE), "--max-links", 1, "--json")
    assert (code, result["status"]) == (1, "infeasible")


def test_a_terminal_may_hold_a_comma(cli, write):
    path = write('source,target\n"Portland, OR",b\nb,c\n')
    assert (
        cli("reliability", path, "--link-up", 0.5, "--terminals", "Portland, OR,c", "--json")[1][
            "reliability"
        ]
        == 0.25
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["reliability", "FILE", "--terminals", "A,b"], "Did you mean 'a'"),
        (["reliability", "FILE", "--link-up", "1.5"], "1.5"),
        (["reliability", "FILE", "--method", "magic"], "monte-carlo"),
        (["reliability", "FILE", "--time-limit", "-1"], "time limit"),
        (["reliability", "missing.csv"], "Cannot read missing.csv"),
        (["maximize", "FILE"], "--budget"),
        (["maximise", "FILE"], "Did you mean 'maximize'"),
    ],
)
def test_bad_input_exits_with_two_and_one_message(cli, write, arguments, words):
    code, out, err = cli(*(write(TRIANGLE) if argument == "FILE" else argument for argument in arguments))
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert words in err


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_prints_the_best_design_so_far(write):
    path = write("source,target\n" + "".join(f"{u},{v}\n" for u, v in itertools.combinations(range(16), 2)))
    command = [
        sys.executable,
        "-m",
        "netwright",
        "maximize",
        path,
        "--link-up=0.9",
        "--max-links=22",
        "--time-limit=600",
        "--json",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert any("Best so far" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert json.loads(process.communicate(timeout=60)[0])["status"] == "feasible"


@pytest.mark.parametrize(
    ("rank", "first"),
    [
        ("single-failures", "a – b"),
        ("double-failures", "b – c + d – b"),
        ("exposed", "b"),
        ("next-links", "a – c"),
        ("audit", "b"),
    ],
)
def test_what_if_ranks_the_built_network(cli, write, rank, first):
    rows = "a,b,1,yes\nb,c,9,yes\nc,d,9,yes\nd,b,9,yes\na,c,0.5,no\n"
    arguments = [
        "what-if",
        write(f"from,to,cost,existing\n{rows}"),
        "--hubs",
        "a",
        "--link-up",
        0.9,
        "--rank",
        rank,
    ]
    found = cli(*arguments, "--json")[1]
    assert found["complete"] and first in [
        row["name"] for row in found["rows"][: 9 if "double" in rank else 1]
    ]
    assert first in cli(*arguments)[1]
