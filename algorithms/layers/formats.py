"""Fitting an output to what its format can hold, and saying what it cannot."""

from __future__ import annotations

import json
from dataclasses import replace

from qgis.core import Qgis, QgsCoordinateReferenceSystem, QgsFeature, QgsFields, QgsGeometry, QgsPointXY, QgsWkbTypes

from ...core.support.errors import InputError
from ...core.support.feedback import Feedback
from ...core.support.text import tr
from ...core.tools.outcome import LONGEST_FIELD_NAME, free_name
from .content import Content, Rows
from .fields import is_map, new_field

SPREADSHEETS = (".csv", ".xlsx", ".ods")
GEOMETRY_ONLY = (".gpx", ".dxf")
# Styles need both the geometry and the fields.
UNSTYLED = SPREADSHEETS + GEOMETRY_ONLY
GEOJSON = (".geojson", ".json")
HOLD_MIXED_GEOMETRY = (".gpkg", ".sqlite", ".fgb", ".gml", ".kml", ".dxf", *GEOJSON)
HOLD_MAPS = ("", ".gpkg")
SHAPEFILE_TEXT_BYTES = 254
POINTS, POLYGONS = QgsWkbTypes.GeometryType.PointGeometry, QgsWkbTypes.GeometryType.PolygonGeometry


def fitted(content: Content, suffix: str, crs: QgsCoordinateReferenceSystem, label: str, feedback: Feedback) -> Content:
    """`suffix` is empty for a temporary layer or a server."""
    if content.wkb_type == QgsWkbTypes.Type.NoGeometry:
        if suffix in GEOMETRY_ONLY:
            raise InputError(
                tr("'{label}' is a table, which {format} cannot hold.", label=label, format=suffix[1:].upper())
            )
        return content
    if content.wkb_type == QgsWkbTypes.Type.Unknown and suffix not in HOLD_MIXED_GEOMETRY:
        feedback.warn(tr("'{label}' can hold one kind of geometry, so each shape is at its centroid.", label=label))
        rows = ((_as_points(geometry), values) for geometry, values in content.rows)
        content = replace(content, wkb_type=QgsWkbTypes.Type.MultiPoint, rows=rows)
    if suffix in SPREADSHEETS:
        return _with_coordinates(content, label, feedback)
    if suffix == ".shp":
        content = _with_short_names(content, label, feedback)
    if suffix == ".gpx":
        content = _for_gpx(content, crs, label, feedback)
    if suffix in GEOMETRY_ONLY:
        return _without_fields(content, suffix, label, feedback)
    if suffix in GEOJSON and not crs.authid().startswith(("EPSG", "OGC")):
        feedback.warn(
            tr("GeoJSON cannot store this CRS, so '{label}' will open in the wrong place. Use GeoPackage.", label=label)
        )
    return content


def warn_of_cut_text(features: list[QgsFeature], fields: QgsFields, label: str, feedback: Feedback) -> None:
    """For a Shapefile, of which GDAL tells only the console."""
    for index, field in enumerate(fields):
        values = () if field.isNumeric() else (feature[index] for feature in features)
        if any(
            isinstance(value, str) and len(value.encode(errors="replace")) > SHAPEFILE_TEXT_BYTES for value in values
        ):
            message = tr(
                "A Shapefile holds {most} bytes of text, so in '{label}', field {field} is cut short. Use GeoPackage.",
                most=SHAPEFILE_TEXT_BYTES,
                label=label,
                field=field.name(),
            )
            feedback.warn(message)


def with_maps_as_text(content: Content, suffix: str) -> Content:
    """Off a server, QGIS can store an hstore or JSON field only in a few formats, and older versions in none."""
    if suffix in HOLD_MAPS and Qgis.QGIS_VERSION_INT >= 34000:
        return content
    if not (maps := [index for index, field in enumerate(content.fields) if is_map(field)]):
        return content
    fields = QgsFields()
    for index, field in enumerate(content.fields):
        fields.append(new_field(field.name(), str) if index in maps else field)

    def rows() -> Rows:
        for geometry, values in content.rows:
            for index in maps:
                if isinstance(values[index], (dict, list)):
                    # A null inside a map is a QVariant.
                    values[index] = json.dumps(values[index], ensure_ascii=False, default=lambda _: None)
            yield geometry, values

    return replace(content, fields=fields, rows=rows())


def _with_short_names(content: Content, label: str, feedback: Feedback) -> Content:
    """A Shapefile would cut ours in a way that the style could not foresee."""
    fields, names = QgsFields(content.fields), dict(content.names)
    for name, own in content.names.items():
        if len(own) > LONGEST_FIELD_NAME:
            names[name] = free_name(own[:LONGEST_FIELD_NAME], fields.names())
            fields.rename(fields.lookupField(own), names[name])
            feedback.warn(tr("In '{label}', field {own} is called {free}.", label=label, own=own, free=names[name]))
    return replace(content, fields=fields, names=names)


def _as_points(geometry: QgsGeometry) -> QgsGeometry:
    """Where the feature counts: at each of its points, and at the centroid of the rest."""
    if geometry.isEmpty():
        return QgsGeometry()
    parts = geometry.asGeometryCollection()
    places = [part for part in parts if part.type() == POINTS]
    if shapes := [part for part in parts if part.type() != POINTS]:
        whole = QgsGeometry.collectGeometry(shapes)
        places.append((whole if whole.isGeosValid() else whole.makeValid()).centroid())
    return QgsGeometry.fromMultiPointXY([QgsPointXY(vertex) for place in places for vertex in place.vertices()])


def _with_coordinates(content: Content, label: str, feedback: Feedback) -> Content:
    lost = tr("A spreadsheet has coordinates for single points only, so '{label}' lacks some geometry.", label=label)
    if QgsWkbTypes.geometryType(content.wkb_type) != POINTS:
        feedback.warn(lost)
        return content
    fields = QgsFields(content.fields)
    for name in ("x", "y"):
        fields.append(new_field(free_name(name, fields.names()), float))

    def rows() -> Rows:
        for geometry, values in content.rows:
            points = list(geometry.vertices())
            if len(points) > 1:
                feedback.warn(lost)
            yield geometry, [*values, *((points[0].x(), points[0].y()) if len(points) == 1 else (None, None))]

    return replace(content, fields=fields, rows=rows())


def _for_gpx(content: Content, crs: QgsCoordinateReferenceSystem, label: str, feedback: Feedback) -> Content:
    """GPX has single points and lines, in longitude and latitude."""
    if not crs.isValid():
        raise InputError(tr("'{label}' cannot be written as GPX, since the layers have no CRS.", label=label))
    kind = QgsWkbTypes.geometryType(content.wkb_type)
    if kind == POINTS:
        points = ((part, values) for geometry, values in content.rows for part in geometry.asGeometryCollection())
        return replace(content, wkb_type=QgsWkbTypes.Type.Point, rows=points)
    if kind == POLYGONS:
        feedback.warn(tr("GPX cannot hold areas, so '{label}' has their outlines.", label=label))
        outlines = ((QgsGeometry(each.constGet().boundary()), row) for each, row in content.rows if not each.isEmpty())
        return replace(content, wkb_type=QgsWkbTypes.Type.MultiLineString, rows=outlines)
    return content


def _without_fields(content: Content, suffix: str, label: str, feedback: Feedback) -> Content:
    feedback.warn(
        tr(
            "{format} cannot hold fields, so '{label}' has its geometry without {fields}. GeoPackage keeps them.",
            format=suffix[1:].upper(),
            label=label,
            fields=", ".join(content.fields.names()),
        )
    )
    if suffix == ".dxf":
        feedback.warn(tr("DXF cannot store a CRS. '{label}' is in the demand's.", label=label))
    return replace(content, fields=QgsFields(), names={}, rows=((geometry, []) for geometry, _ in content.rows))
