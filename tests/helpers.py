"""Layers to test with, and a way to run a tool through Processing and read what it made."""

import os
import subprocess
from pathlib import Path

import numpy as np
from paths import CASES as CASES
from paths import ROOT as ROOT
from paths import SAMPLE
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from shapely import wkb

TEMPORARY = "TEMPORARY_OUTPUT"
UTM = "EPSG:32631"
TYPES = {int: "long", float: "double", str: "string"}


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__(False)
        self.warnings, self.lines = [], []

    def pushWarning(self, text):
        self.warnings.append(text)

    def pushInfo(self, text):
        self.lines.append(text)

    def setProgressText(self, text):
        self.lines.append(text)


class Result(dict):
    def warning(self, words):
        """The one warning that has these words."""
        (found,) = [warning for warning in self.log.warnings if words in warning]
        return found

    def rows(self, output):
        return rows(self[output])

    def column(self, output, field):
        return [row[field] for row in self.rows(output)]

    @property
    def site(self):
        return np.array([self["X"], self["Y"]])

    @property
    def report(self):
        return Path(self["REPORT"]).read_text(encoding="utf-8")


def run(tool="locatefacility", log=None, context=None, **parameters):
    import processing

    log = log or Log()
    parameters = {name: str(value) if isinstance(value, Path) else value for name, value in parameters.items()}
    result = Result(processing.run(f"minimax:{tool}", parameters, feedback=log, context=context))
    result.log = log
    return result


def opened(source):
    return source if isinstance(source, QgsVectorLayer) else QgsVectorLayer(str(source), Path(source).stem)


def rows(source):
    """Each feature as a dict, with its shapely geometry under "geometry" and None for null."""
    found = []
    for feature in opened(source).getFeatures():
        values = [None if hasattr(value, "isNull") and value.isNull() else value for value in feature.attributes()]
        geometry = None if feature.geometry().isNull() else wkb.loads(bytes(feature.geometry().asWkb()))
        found.append(dict(zip(feature.fields().names(), values), geometry=geometry))
    return found


def layer(geometries, crs=UTM, kind=None, name="test", **columns):
    """A memory layer from WKT, shapely geometries or coordinate pairs. Its features are numbered from 1."""
    texts = [
        each
        if each is None or isinstance(each, str)
        else getattr(each, "wkt", None) or f"POINT({float(each[0])!r} {float(each[1])!r})"
        for each in geometries
    ]
    kind = kind or next(text for text in texts if text).partition("(")[0].replace(" ", "")
    columns = {
        field: values.tolist() if isinstance(values, np.ndarray) else values for field, values in columns.items()
    }
    fields = [
        f"field={field}:{TYPES[type(next((v for v in values if v is not None), 0.0))]}"
        for field, values in columns.items()
    ]
    made = QgsVectorLayer(f"{kind}?{'&'.join(fields)}", name, "memory")
    made.setCrs(QgsCoordinateReferenceSystem(crs or ""))
    features = [QgsFeature(made.fields()) for _ in texts]
    for index, (feature, text) in enumerate(zip(features, texts)):
        if text:
            feature.setGeometry(QgsGeometry.fromWkt(text))
        feature.setAttributes([values[index] for values in columns.values()])
    assert made.dataProvider().addFeatures(features)[0]
    made.updateExtents()
    return made


def saved(source, path):
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = QgsVectorFileWriter.driverForExtension(path.suffix), "UTF-8"
    error = QgsVectorFileWriter.writeAsVectorFormatV3(
        opened(source), str(path), QgsCoordinateTransformContext(), options
    )
    assert not error[0], error
    return opened(path)


def reprojected(source, crs):
    import processing

    parameters = {"INPUT": opened(source), "TARGET_CRS": QgsCoordinateReferenceSystem(crs), "OUTPUT": TEMPORARY}
    return processing.run("native:reprojectlayer", parameters)["OUTPUT"]


def moved(point, source, target):
    crs = QgsCoordinateReferenceSystem
    result = QgsCoordinateTransform(crs(source), crs(target), QgsCoordinateTransformContext()).transform(
        *map(float, point)
    )
    return np.array([result.x(), result.y()])


def example(**options):
    """The thesis's Example 1, whose optimum is 72/7."""
    columns = {"w": [2, 3, 4, 2], "g": [1, 0, 0, 0]} | options
    return layer([(3, 3), (3, 6), (6, 3), (7, 8)], **columns)


def weighted(demand, **parameters):
    return run(INPUT=demand, WEIGHT_FIELD="w", RESPONSE_FIELD="g", **parameters)


def new_home(folder):
    """The environment of a user who has never run QGIS, and the plugins folder that it will have."""
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("QGIS", "XDG", "PYTHONPATH"))
    }
    environment |= {
        "HOME": str(folder),
        "XDG_RUNTIME_DIR": str(folder),
        "PATH": "/usr/bin:/bin",
        "PYTHONDONTWRITEBYTECODE": "1",
    }
    plugins = folder / ".local/share/QGIS/QGIS3/profiles/default/python/plugins"
    plugins.mkdir(parents=True)
    return environment, plugins


def command(*words, **options):
    """The output of a command that must succeed."""
    done = subprocess.run(
        [str(word) for word in words], capture_output=True, text=True, check=False, timeout=900, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def sample(name):
    return f"{SAMPLE / 'helsinki.gpkg'}|layername={name}"


def baltimore(data):
    """The parameters for its buildings and ten fire stations, by car, in minutes."""
    extract = f"{data}/osm/baltimore.osm.pbf|layername="

    def picked(table, where):
        import processing

        parameters = {"INPUT": extract + table, "EXPRESSION": where, "OUTPUT": TEMPORARY}
        context = QgsProcessingContext()
        context.setInvalidGeometryCheck(QgsFeatureRequest.InvalidGeometryCheck.GeometryNoCheck)
        return processing.run("native:extractbyexpression", parameters, context=context)["OUTPUT"]

    stations = rows(picked("points", "other_tags LIKE '%fire_station%'"))
    stations += rows(picked("multipolygons", "amenity = 'fire_station'"))
    places, names = [each["geometry"].centroid for each in stations], [each["name"] for each in stations]
    stations = layer(places, "EPSG:4326", name="fire stations", title=names)
    stations.setDisplayExpression("title")
    return {
        "INPUT": picked("multipolygons", "building IS NOT NULL"),
        "EXISTING": stations,
        "STREETS": run("preparestreets", STREETS=extract + "lines", TRAVEL_MODE=1)["OUTPUT"],
        "COST_UNIT": 4,
    }


def porto_alegre(data, name="people"):
    """The parameters for trips by car, in minutes."""
    city = f"{data}/porto_alegre/city.gpkg|layername="
    fields = {"DIRECTION_FIELD": "dir", "SPEED_FIELD": "kmh", "THROUGH_FIELD": "through"}
    streets = run("preparestreets", STREETS=city + "roads", **fields)["OUTPUT"]
    return {"INPUT": city + name, "STREETS": streets, "COST_UNIT": 4}
