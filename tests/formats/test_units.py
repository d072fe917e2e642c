import pytest

from netwright import InputError, read_network


@pytest.mark.parametrize(
    ("headers", "values", "failure"),
    [
        ("MTBF (yr),MTTR (h)", "1,24", 24 / 8784),
        ("mtbf_months,mttr_mins", "12,60", 1 / 8761),
        ("MTBF [weeks],MTTR", "1,2", 2 / 170),
        ("MTBF (shifts),MTTR (shifts)", "99,1", 0.01),
        ("Unavailability (ppm)", "0.5", 5e-7),
        ("Unavailability (ppm)", "50", 5e-5),
        ("Down (min/yr)", "52.56", 1e-4),
        ("Unavailability (hours per year)", "0.876", 1e-4),
        ("Unavailability (% per year)", "0.5", 0.005),
        ("Availability (per year)", "0.99", 0.01),
        ("Availability (last 12 months)", "99.9", 0.001),
    ],
)
def test_units_in_headers_are_converted(write, headers, values, failure):
    [link] = read_network(write(f"source,target,{headers}\na,b,{values}\n")).links
    assert link.failure == pytest.approx(failure)


@pytest.mark.parametrize(
    ("headers", "values", "words"),
    [
        ("MTBF (1000 h),MTTR (h)", "9,1", "unit of column 'MTBF"),
        ("Failure (per year)", "0.2", "not a probability"),
        ("Failure (FIT)", "40", "not a probability"),
        ("Availability (nines)", "1", "not a probability"),
        ("Uptime (days)", "30", "not a probability"),
    ],
)
def test_units_that_cannot_be_converted_are_refused(write, headers, values, words):
    with pytest.raises(InputError, match=words):
        read_network(write(f"source,target,{headers}\na,b,{values}\n"))


def test_the_user_can_vouch_for_a_column(write):
    path = write("source,target,Failure (per year)\na,b,0.2\n")
    assert read_network(path, columns={"Failure (per year)": "failure"}).links[0].failure == 0.2


def test_feet_become_kilometres(write):
    assert read_network(write("source,target,length_ft\na,b,1000\n")).links[0].length == pytest.approx(0.3048)


def test_a_remark_in_brackets_does_not_hide_the_unit_of_length(write):
    assert read_network(write("source,target,Length m (surveyed)\na,b,500\n")).links[0].length == 0.5


def test_coordinates_may_be_in_degrees_and_minutes(write):
    nodes = read_network(write("id,lat,lon\na,51°30′36″N,0°31'W\nb,12.5°,33.25 E\nc,1.5 S,-2\n")).nodes
    assert [(node.y, node.x) for node in nodes] == [
        (51.51, pytest.approx(-31 / 60)),
        (12.5, 33.25),
        (-1.5, -2),
    ]
