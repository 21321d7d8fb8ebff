"""Draw docs/images/construction.png: "Show the construction" on the thesis's Problem 2."""

from draw_map import render, styled
from headless import ROOT, start_qgis
from qgis.core import QgsMarkerSymbol, QgsVectorLayer

CASES = ROOT / "tests" / "cases"
OUTPUTS = ("STEPS", "EDGES", "EQUIPOLYGONS", "FRAME")
CAPTION = "○ demand    red: the descent and the best arc    ■ each edge's lowest cost    blue: equipolygons"


def draw():
    import processing

    demand = QgsVectorLayer(str(CASES / "problem2_demand.geojson"))
    demand.renderer().setSymbol(QgsMarkerSymbol.createSimple({"color": "white", "outline_width": "0.4"}))
    parameters = {"INPUT": demand, "OBSTACLES": str(CASES / "problem2_region.geojson"), "BOUNDARY": 1, "METHOD": 2}
    result = processing.run("minimax:showconstruction", parameters | dict.fromkeys(OUTPUTS, "TEMPORARY_OUTPUT"))
    layers = [demand, *(styled(result[output], output) for output in OUTPUTS)]
    render(layers, result["EDGES"], "EPSG:32631", (820, 760), CAPTION, ROOT / "docs" / "images" / "construction.png")


if __name__ == "__main__":
    start_qgis()
    draw()
