"""Small street layers in metres, and one trip on them through QGIS."""

from helpers import layer, run
from shapely.geometry import LineString

DRIVING, CYCLING, WALKING, EMERGENCY = 1, 2, 3, 4
MINUTES = 4
DIRECT = [(0, 0), (1000, 0)]
WAY_ROUND = [(0, 0), (0, 1000), (1000, 1000), (1000, 0)]


def tagged(*lines):
    """Each line is its vertices and its tags, as in "oneway=yes". It is residential unless they give a class."""
    tags = [dict(pair.split("=") for pair in text.split()) for _, text in lines]
    tags = [
        each if each.keys() & {"route", "railway", "waterway"} else {"highway": "residential"} | each for each in tags
    ]
    packed = [",".join(f'"{key}"=>"{value}"' for key, value in each.items()) for each in tags]
    return layer([LineString(vertices) for vertices, _ in lines], name="streets", other_tags=packed)


def ring(**columns):
    """A direct road of 1,000 m and a way round of 3,000 m, with a value for each in every column."""
    return layer([LineString(DIRECT), LineString(WAY_ROUND)], name="streets", **columns)


def trip(streets, station=(0, 0), home=(1000, 0), **parameters):
    places = {"INPUT": layer([home], name="homes"), "EXISTING": layer([station], name="stations")}
    return run("assessfacilities", **places, STREETS=streets, MEASURE=1, **parameters)


def prepared(streets, **parameters):
    return run("preparestreets", STREETS=streets, **parameters)["OUTPUT"]
