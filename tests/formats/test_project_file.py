import json

import pytest

from netwright import Constraint, InputError, MostReliable, Reliability, read_network, solve
from netwright.formats import project_file
from netwright.formats.draft import Source
from netwright.formats.intake import read_project
from netwright.project import Answer, Project, Scenario
from tests.oracles import network_of, random_network


def reopened(content):
    return read_project(Source("p.json", content))


def test_a_project_comes_back_whole():
    network = network_of("a-b:2 b-c:3 c-a:4", 0.1)
    problems = {
        "reliability": Reliability(random_network(3), diagnose=True),
        "maximize": MostReliable(network, budget=5, constraints=[Constraint({"1": 1}, at_most=1)]),
    }
    answers = {page: Answer(problem, solve(problem)) for page, problem in problems.items()}
    project = Project(
        network,
        {"maximize": {"budget": 5.0}},
        answers,
        {"Plan A": Scenario(random_network(1), 12.5, "y")},
        "x",
        ("a", "b"),
    )
    assert reopened(project_file.write(project)) == project


def test_a_project_is_also_a_network_file(write):
    network = random_network(2, failing_nodes=True)
    assert read_network(write(project_file.write(Project(network)), "p.json")) == network


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 2}, "version 2 project, saved by a newer Netwright"),
        ({"network": {"nodes": []}}, "'links' is missing"),
        ({"network": {"nodes": [{"id": "a", "failure": 7}], "links": []}}, "node 'a' is 7"),
        ({"settings": {"maximize": 3}}, "damaged"),
    ],
)
def test_newer_and_damaged_projects_are_refused_by_name(change, words):
    document = json.loads(project_file.write(Project())) | change
    with pytest.raises(InputError, match=f"p.json.*{words}"):
        reopened(json.dumps(document).encode())
