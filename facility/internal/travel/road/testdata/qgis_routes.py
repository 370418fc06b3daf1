"""Print QGIS's shortest metres and fastest seconds between the places on standard input, along a layer of lines."""
import json
import sys

from qgis.analysis import (
    QgsGraphAnalyzer, QgsGraphBuilder, QgsNetworkDistanceStrategy, QgsNetworkSpeedStrategy, QgsVectorLayerDirector)
from qgis.core import QgsApplication, QgsPointXY, QgsVectorLayer


def tables(path: str, places: list[list[float]]) -> list[list[list[float]]]:
    layer = QgsVectorLayer(path, "roads", "ogr")
    fields = layer.fields()
    director = QgsVectorLayerDirector(layer, fields.indexOf("way"), "1", "-1", "0",
                                      QgsVectorLayerDirector.DirectionBoth)
    strategies = [QgsNetworkDistanceStrategy(), QgsNetworkSpeedStrategy(fields.indexOf("v"), 1, 1 / 3.6)]
    for strategy in strategies:
        director.addStrategy(strategy)
    builder = QgsGraphBuilder(layer.crs())
    tied = director.makeGraph(builder, [QgsPointXY(*place) for place in places])
    graph = builder.graph()
    vertices = [graph.findVertex(point) for point in tied]

    def row(start: int, measure: int) -> list[float]:
        _, costs = QgsGraphAnalyzer.dijkstra(graph, start, measure)
        return [costs[end] for end in vertices]

    return [[row(start, measure) for start in vertices] for measure in range(len(strategies))]


if __name__ == "__main__":
    app = QgsApplication([], False)
    app.initQgis()
    print(json.dumps(tables(sys.argv[1], json.load(sys.stdin))))
    app.exitQgis()
