"""Draw the demo's layers, in the plugin's own styles, over the sample.

Usage: python3 scripts/draw_map.py SAMPLE.gpkg OUTPUT_FOLDER
"""

import sys
from pathlib import Path

from headless import start_qgis
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtGui import QColor, QFont, QPainter

BACKDROP = {
    "streets": (QgsLineSymbol, {"color": "#aab2ba", "width": "0.25"}),
    "buildings": (QgsFillSymbol, {"color": "#d5d9de", "outline_style": "no"}),
    "parks_water": (QgsFillSymbol, {"color": "#e2f0e0", "outline_style": "no"}),
}
RESULTS = {"sites": "SITES", "segments": "OUTPUT", "demand": "DEMAND", "zone": "ZONE"}
CAPTION = "★ depot    ◆ farthest cafés    blue: within 10% of the best    © OpenStreetMap contributors"


def backdrop(sample):
    layers = [QgsVectorLayer(f"{sample}|layername={name}", name) for name in BACKDROP]
    for layer, (kind, style) in zip(layers, BACKDROP.values()):
        layer.renderer().setSymbol(kind.createSimple(style))
    return layers


def styled(source, output):
    from rectilinear_minimax.algorithms.layers.style import apply_style
    from rectilinear_minimax.core.tools.outcome import MapKey

    layer = source if isinstance(source, QgsVectorLayer) else QgsVectorLayer(str(source), output)
    apply_style(
        layer, output, {name: name for name in layer.fields().names() if name not in ("fid", "name")}, MapKey("m")
    )
    return layer


def render(layers, framed, crs, size, caption, path):
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(QgsCoordinateReferenceSystem(crs))
    settings.setOutputSize(QSize(*size))
    settings.setOutputDpi(110)
    extent = settings.layerExtentToOutputExtent(framed, framed.extent())
    extent.scale(1.12)
    settings.setExtent(extent)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()

    image = job.renderedImage()
    painter, strip = QPainter(image), image.rect().adjusted(0, size[1] - 26, 0, 0)
    font = QFont("DejaVu Sans")
    font.setPixelSize(12)
    painter.setFont(font)
    painter.fillRect(strip, QColor("white"))
    painter.drawText(strip, Qt.AlignmentFlag.AlignCenter, caption)
    painter.end()
    if not image.save(str(path)):
        sys.exit(f"Could not write {path}")


def draw_demo(sample, folder):
    results = [styled(folder / f"{name}.gpkg", output) for name, output in RESULTS.items()]
    render([*results, *backdrop(sample)], results[2], "EPSG:3879", (680, 860), CAPTION, folder / "map.png")


if __name__ == "__main__":
    start_qgis()
    draw_demo(sys.argv[1], Path(sys.argv[2]))
