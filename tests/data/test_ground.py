from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import unseen
from unseen.data import places
from unseen.data.ground import located

DAYS = [date(2019, 11, 28) + timedelta(days) for days in (0, 3, 11, 40, 75, 200, 410, 800)]


def read(**columns):
    size = len(next(iter(columns.values())))
    data, ground = located(unseen.Incidence(np.eye(size)), columns)
    return ground.kind, ground.places(data)


@pytest.mark.parametrize(
    "pattern",
    [
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%Y%m%d",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%m/%d/%y 00:00",
        "%d.%m.%Y",
        "%d-%b-%y",
        "%d %B %Y",
        "%B %d, %Y",
        "%Y-%m-%dT00:00:00Z",
        "%Y-%m-%d/2030-01-01",
    ],
)
def test_dates_as_people_type_them(pattern):
    kind, found = read(when=[day.strftime(pattern) for day in DAYS])
    assert (kind, found[:, 0].tolist()) == ("date", [day.toordinal() for day in DAYS])


def test_roman_months_months_alone_and_last_century():
    texts = ["12.V.2018", "May-18", "June 2018", "2018-07", "8/13/62"]
    days = [(2018, 5, 12), (2018, 5, 1), (2018, 6, 1), (2018, 7, 1), (1962, 8, 13)]
    found = [places.dates([text], "date")[0] for text in texts]
    assert found == approx([date(*day).toordinal() for day in days], abs=1)


def test_dates_that_could_go_either_way_are_read_as_the_closer_together():
    with pytest.warns(unseen.UnseenWarning, match="with the day first"):
        _, found = read(date=["11/05/2021", "02/06/2021", "07/06/2021", "01/07/2021"])
    assert np.diff(found[:, 0]).tolist() == [22, 5, 24]


def test_dates_of_both_orders_are_refused():
    with pytest.raises(unseen.DataError, match=r"day first \(25/01/2021\) and month first"):
        read(date=["25/01/2021", "01/26/2021"])


def test_a_column_of_dates_that_cannot_be_read_is_not_taken_for_sites():
    with pytest.raises(unseen.DataError, match="cannot be read as dates: 3 maggio"):
        read(date=["3 maggio", "4 giugno", "3 maggio"])


def test_a_date_in_three_columns():
    kind, found = read(Day=[31, 1, 5], Month=["Dec", "Jan", "Feb"], Year=[2019, 2020, 2020])
    assert (kind, found[:, 0].argsort().tolist()) == ("date", [0, 1, 2])


@pytest.mark.parametrize(
    ("name", "values", "kind"),
    [
        ("where", ["north", "north", "south", "May Creek"], "site"),
        ("parc", [1, 1, 2, 2], "site"),
        ("where", ["N1", "N2", "S1", "S2"], "site"),
        ("SiteID", [2001, 2002, 2003, 2004], "site"),
        ("plot", ["1.1", "1.2", "1.10", "2.1"], "site"),
        ("jaar", [2001, 2001, 2002, 2002], "date"),
        ("month", [5, 5, 6, 6], "date"),
        ("elevation_m", [100, 100, 200, 200], "position"),
        ("where", [0.5, 0.5, 1.5, 1.5], "position"),
        ("where", [10, 20, 35, 40], "position"),
    ],
)
def test_what_one_column_is_taken_for(name, values, kind):
    assert read(**{name: values})[0] == kind


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1,5", "12,25"], [1.5, 12.25]),
        (["1,200", "950"], [1200, 950]),
        (["800 m", "1.2 km"], [800, 1200]),
        (["N08°24'15.9\"", "W083°19'45.4\""], [8.404417, -83.329278]),
        (["33 52 04 S", "151.2 E", "-12°30'"], [-33.867778, 151.2, -12.5]),
    ],
)
def test_numbers_as_people_type_them(texts, values):
    assert places.numbers(texts) == approx(values)


@pytest.mark.parametrize("names", [("lat", "lon"), ("decimalLatitude", "decimalLongitude"), "yx"])
def test_longitudes_across_180_are_neighbours(names):
    kind, found = read(**dict(zip(names, ([60] * 4, [178, 179, -180, -179]), strict=True)))
    assert (kind, found[:, 0]) == ("coordinates", approx([0, 0.5, 1, 1.5]))


def test_missing_places_are_named_and_refused_if_they_are_most():
    with pytest.warns(unseen.UnseenWarning, match=r"2 of the 9 units have no position in km: 2, 9"):
        _, found = read(km=[1, "NA", 3, 4, 5, 6, 7, 8, "?"])
    assert np.isnan(found).sum() == 2
    with pytest.raises(unseen.DataError, match=r"2 of the 3 units have no site.* Fill them in"):
        read(site=["a", "", None])


def test_values_go_by_label_or_by_position():
    data = unseen.Incidence(np.eye(3), unit_labels="abc")
    by_label = pd.Series({"c": 2.5, "a": 0.5, "b": 1.5})
    for values in (by_label, dict(by_label), [0.5, 1.5, 2.5], pd.Series([0.5, 1.5, 2.5])):
        described, ground = located(data, {"km": values})
        assert ground.places(described.take([2, 0]))[:, 0].tolist() == [2.5, 0.5]


@pytest.mark.parametrize(
    ("ground", "message"),
    [
        ("site", "there is no column 'site'"),
        (("x", "x"), "two different columns"),
        ([1, 2, 3], "Values go by name"),
        ({"site": [1, 2]}, "2 values for 3 units"),
        ({"a": "xyz", "b": [1, 2, 3]}, "taken for coordinates, but a holds x"),
    ],
)
def test_a_ground_that_makes_no_sense_is_refused(ground, message):
    with pytest.raises(unseen.UnseenError, match=message):
        located(unseen.Incidence(np.eye(3)), ground)
