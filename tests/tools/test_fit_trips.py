"""Fitting streets to recorded trips: made-up calls with known answers, and San Francisco's fire engines."""

import datetime as dt
import warnings

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from helpers import TEMPORARY, UTM, layer, opened, reprojected, run, sample, saved
from qgis.core import QgsFeature, QgsProcessingException, QgsVectorLayer
from qgis.PyQt.QtCore import QTime
from shapely.geometry import LineString, Point

from rectilinear_minimax import geo

SIDE, STATIONS = 6000, np.array([(1000, 1000), (4500, 1500), (1500, 4500), (5000, 5000)])
BLOCKS = range(0, SIDE + 1, 500)
LINES = [LineString([(a, b)[::turn] for b in BLOCKS]) for a in BLOCKS for turn in (1, -1)]
EAST = np.array([500_000, 5_000_000])


def calls(count, delay=1.2, factor=0.7, spread=1.6, seed=0):
    """They lie on the east-west streets, 20 m from them at most. Also their minutes by those streets at 30 km/h."""
    rng = np.random.default_rng(seed)
    on_street = np.column_stack(
        [rng.integers(0, 12, count) * 500 + rng.uniform(30, 470, count), rng.choice(BLOCKS, count)]
    )
    walk = rng.uniform(0, 20, count)
    own = (np.abs(on_street - STATIONS[:, None]).sum(axis=2).min(axis=0) + walk) / 500
    minutes = (delay + factor * own) * spread ** (rng.normal(size=count) / 1.28155)
    return on_street + walk[:, None] * [0, 1], own, minutes


def town(xy, **columns):
    lines = [LineString(np.array(line.coords) + EAST) for line in LINES]
    return {"INPUT": layer(xy + EAST, **columns), "EXISTING": layer(STATIONS + EAST), "STREETS": layer(lines)}


def fit(xy, times, **options):
    return run("fittrips", **town(xy, t=times) | options, TIME_FIELD="t")


def figures(result):
    return [result["DELAY"], result["FACTOR"], result["SPREAD"]]


@pytest.mark.parametrize(("seed", "known"), [(0, (1.2, 0.7, 1.6)), (1, (2.0, 1.3, 1.25)), (2, (1.4, 0.62, 1.83))])
def test_a_known_fit_is_recovered_through_rubbish(seed, known):
    xy, own, minutes = calls(10_000, *known, seed)
    times = minutes.tolist()
    rubbish = [0.0, -3.0, None, 61.0, 95.5, 1440.0, 0.02, 600.0, 240.0, 180.0]
    times[:500] = rubbish * 50
    result = fit(xy, times, DEMAND=TEMPORARY)
    assert figures(result) == pytest.approx(known, rel=0.05)
    assert (result["USED"] + result["SKIPPED"], 450 <= result["SKIPPED"] <= 455) == (10_000, True)
    assert result.warning("have no time").startswith("50 of the calls")
    assert "ids 1, 2, 11" in result.warning("100 of the calls have a time of zero or less")
    assert "ids 4, 5, 6" in result.warning("five times as long")
    typical = result["DELAY"] + result["FACTOR"] * own
    assert result.column("DEMAND", "mm_cost") == pytest.approx(typical, rel=1e-6)
    ratios = result.column("DEMAND", "mm_ratio")
    assert (ratios[:3], ratios[500:520]) == ([None] * 3, pytest.approx(minutes[500:520] / typical[500:520], rel=1e-6))


def clock_text(seconds):
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def test_times_as_people_export_them():
    xy, _, minutes = calls(300)
    seconds = np.rint(60 * minutes).astype(int).tolist()
    known = figures(fit(xy, [each / 60 for each in seconds]))
    texts = [clock_text(each) for each in seconds]
    exports = [
        (seconds, 1),
        ([f" {each} " for each in seconds], 1),
        ([f"{each / 60:.8f}".replace(".", ",") for each in seconds], 0),
        (texts, 0),
        (texts, 1),
        ([f"0 days {text}" for text in texts], 0),
        ([text if row % 2 else str(seconds[row]) for row, text in enumerate(texts)], 1),
    ]
    for times, unit in exports:
        assert figures(fit(xy, times, TIME_UNIT=unit)) == pytest.approx(known, rel=1e-4), times[:2]
    assert fit(xy, ["", "N/A", "NULL", "-00:00:12", "00:00:00", *texts[5:]])["SKIPPED"] == 5

    given = town(xy)
    timed = with_a_time_field(given["INPUT"], seconds)
    assert figures(run("fittrips", **given | {"INPUT": timed}, TIME_FIELD="t", TIME_UNIT=1)) == pytest.approx(known)

    frames = [gpd.GeoSeries(shapes) for shapes in (list(map(Point, STATIONS)), LINES)]
    for times in (pd.to_timedelta(seconds, unit="s"), [dt.time(0, *divmod(each, 60)) for each in seconds]):
        demand = gpd.GeoDataFrame({"t": times}, geometry=list(map(Point, xy)))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", geo.MinimaxWarning)
            result = geo.fit_trips(demand, *frames, time_field="t")
        assert [result.delay, result.factor, result.spread] == pytest.approx(known, rel=1e-3)


def with_a_time_field(points, seconds):
    timed = QgsVectorLayer("Point?crs=EPSG:32631&field=t:time", "calls", "memory")
    for point, each in zip(points.getFeatures(), seconds):
        feature = QgsFeature(timed.fields())
        feature.setGeometry(point.geometry())
        feature["t"] = QTime(0, 0).addSecs(each)
        timed.dataProvider().addFeature(feature)
    return timed


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda minutes: np.where(np.arange(300) < 29, minutes, 0), "at least 30 calls with a time.* has 29"),
        (lambda minutes: np.random.default_rng(0).permutation(minutes), "do not rise with the distance"),
        (lambda minutes: 30 / minutes, "do not rise"),
        (lambda minutes: np.full(300, 4.0), "do not rise"),
        (lambda minutes: ["4:31"] * 300, "feature 1 .*could be hours and minutes"),
        (lambda minutes: ["soon"] * 300, "'soon', which is not a number"),
    ],
)
def test_records_that_cannot_be_fitted(change, message):
    xy, _, minutes = calls(300)
    with pytest.raises(QgsProcessingException, match=message):
        fit(xy, change(minutes))


def test_a_unit_that_is_off_by_sixty():
    xy, _, minutes = calls(300)
    assert "set the unit of the time to seconds" in fit(xy, 60 * minutes).warning("off by sixty")
    assert "set the unit of the time to minutes" in fit(xy, minutes, TIME_UNIT=1).warning("off by sixty")
    assert not fit(xy, minutes).log.warnings


def assessed(xy, streets, **options):
    given = town(xy) | {"STREETS": streets, "MEASURE": 1, "COST_UNIT": 4, "COST_LIMIT": 4, "SHARE": 90}
    return run("assessfacilities", **given | options, DEMAND=TEMPORARY, REPORT=TEMPORARY)


@pytest.mark.parametrize("store", [".gpkg", ".shp", "postgis", "prepared", "degrees", "refitted"])
def test_a_fitted_layer_survives(store, tmp_path, request):
    xy, _, minutes = calls(400)
    fitted = fit(xy, minutes, DEMAND=TEMPORARY)
    streets = fitted["OUTPUT"]
    if store == "postgis":
        postgis = request.getfixturevalue("postgis")
        fit(xy, minutes, OUTPUT=postgis.destination("fitted"))
        streets = postgis.layer("fitted")
    elif store == "prepared":
        streets = run("preparestreets", STREETS=streets)["OUTPUT"]
    elif store == "refitted":
        again = fit(xy, minutes, STREETS=streets)
        assert figures(again) == pytest.approx([fitted["DELAY"], 1, fitted["SPREAD"]], rel=1e-4)
        streets = again["OUTPUT"]
    elif store == "degrees":
        streets = fit(xy, minutes, INPUT=reprojected(town(xy, t=minutes)["INPUT"], "EPSG:4326"), WORKING_CRS=UTM)[
            "OUTPUT"
        ]
    else:
        streets = opened(fit(xy, minutes, OUTPUT=tmp_path / f"fitted{store}")["OUTPUT"])
        streets = saved(streets, tmp_path / f"copy{store}")
    result = assessed(xy, streets, SPEED=5)
    assert result.column("DEMAND", "mm_cost") == pytest.approx(fitted.column("DEMAND", "mm_cost"), rel=1e-4)
    assert result["SERVED"] == pytest.approx(100 * np.mean(minutes <= 4), abs=4)
    assert "fitted to 400 recorded trips" in result.report
    assert not [name for name in streets.fields().names() if name.startswith(("mm_delay_", "mm_sprea_"))]


def test_a_fit_that_does_not_apply_or_was_edited():
    xy, own, minutes = calls(100)
    streets = fit(xy, minutes)["OUTPUT"]
    in_metres = assessed(xy, streets, COST_UNIT=0)
    assert in_metres.column("DEMAND", "mm_cost") == pytest.approx(500 * own)
    assert in_metres.warning("set the cost unit to minutes")

    other_speeds = run("preparestreets", STREETS=streets, SPEED_FIELD="mm_id")
    assert other_speeds.warning("fit to recorded trips was not used")
    assert "assumed speeds" in assessed(xy, other_speeds["OUTPUT"]).report

    known, spread = assessed(xy, streets)["COST"], streets.fields().lookupField("mm_spread")
    streets.dataProvider().changeAttributeValues({1: {spread: None}})
    assert assessed(xy, streets)["COST"] == known
    for value, message in ((2.5, "must be the same on every line"), (0.5, "is not from 1 to")):
        streets.dataProvider().changeAttributeValues({1: {spread: value}})
        with pytest.raises(QgsProcessingException, match=message):
            assessed(xy, streets)


def test_the_tutorials_made_up_times():
    walk = {"STREETS": sample("roads"), "EXISTING": sample("bike_stations"), "TRAVEL_MODE": 3, "SPEED": 5}
    question = {"INPUT": sample("cafes"), "MEASURE": 1, "COST_UNIT": 4, "COST_LIMIT": 4, "DEMAND": TEMPORARY}
    today = run("assessfacilities", **walk, **question)
    cafes = today.rows("DEMAND")
    times = (1 + np.array(today.column("DEMAND", "mm_cost"))) * np.exp(
        np.random.default_rng(0).uniform(-0.4, 0.4, len(cafes))
    )
    fitted = run(
        "fittrips",
        **walk,
        INPUT=layer([each["geometry"] for each in cafes], today["DEMAND"].crs().authid(), t=times),
        TIME_FIELD="t",
    )
    assert 0.5 < fitted["DELAY"] < 1.5
    assert run("assessfacilities", **walk | {"STREETS": fitted["OUTPUT"]}, **question)["SERVED"] < today["SERVED"] - 5


def test_the_report_checks_the_fit_and_maps_where_it_is_off():
    xy, _, minutes = calls(2000, spread=1.2)
    report = fit(xy, minutes, REPORT=TEMPORARY, TITLE="<b>Engines</b>").report
    assert "The facilities were split in two" in report
    assert ("&lt;b&gt;Engines" in report, "The fit is too quick" in report, "assumed speeds" in report) == (
        True,
        False,
        False,
    )
    in_the_hills = fit(xy, minutes * np.where((xy < 1500).all(axis=1), 1.6, 1), REPORT=TEMPORARY)
    assert "The fit is too quick" in in_the_hills.report
    near = (xy < 2700).all(axis=1)
    assert "at random" in fit(xy[near], minutes[near], REPORT=TEMPORARY).report


@pytest.mark.parametrize(("fitted_on", "other"), [("2017-01", "2020-04"), ("2020-04", "2017-01")])
def test_san_franciscos_one_month_foretells_the_other(data, fitted_on, other):
    table, stations = (pd.read_csv(data / f"san_francisco/fire_{name}.csv") for name in ("calls", "stations"))

    def of_month(month):
        own = table[table["month"] == month]
        return layer(own[["lon", "lat"]].to_numpy(), "EPSG:4326", t=own["travel_s"].to_numpy())

    given = {"EXISTING": layer(stations[["lon", "lat"]].to_numpy(), "EPSG:4326")}
    streets = data / "san_francisco/streets.shp"
    fitted = run("fittrips", **given, INPUT=of_month(fitted_on), STREETS=streets, TIME_FIELD="t", TIME_UNIT=1)
    given |= {"MEASURE": 1, "COST_UNIT": 4, "COST_LIMIT": 4, "SHARE": 90}
    result = run("assessfacilities", **given, INPUT=of_month(other), STREETS=fitted["OUTPUT"])
    recorded = table["travel_s"][(table["month"] == other) & (table["travel_s"] > 0)] / 60
    assert result["SERVED"] == pytest.approx(100 * (recorded <= 4).mean(), abs=4)
    assert result["COST"] == pytest.approx(recorded.quantile(0.9), rel=0.1)
