"""For each folder of styles, layer and feature, print the colour QGIS draws most and how many pixels it inks."""
import json
import sys
from collections import Counter
from pathlib import Path

from qgis.core import QgsApplication, QgsMapRendererSequentialJob, QgsMapSettings, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor

SIZE = 100
FEATURES = [(1, 100, False), (2, 1600, False), (3, 400, True), (None, 0, False)]


def shape(name, x):
    if name == "areas":
        return {"type": "Polygon", "coordinates": [[[x - 0.5, -0.5], [x + 0.5, -0.5], [x, 0.5], [x - 0.5, -0.5]]]}
    if name == "links":
        return {"type": "LineString", "coordinates": [[x - 0.5, 0], [x + 0.5, 0]]}
    return {"type": "Point", "coordinates": [x, 0]}


def draw(folder, name):
    features = [{"type": "Feature", "geometry": shape(name, 10 * i),
                 "properties": {"site_id": site, "demand_served": demand, "fixed": fixed}}
                for i, (site, demand, fixed) in enumerate(FEATURES)]
    path = folder / f"{name}.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    layer = QgsVectorLayer(str(path), name, "ogr")  # finds the style beside it
    for i in range(len(FEATURES)):
        settings = QgsMapSettings()
        settings.setLayers([layer])
        settings.setOutputSize(QSize(SIZE, SIZE))
        settings.setOutputDpi(300)
        settings.setBackgroundColor(QColor(0, 0, 0, 0))
        settings.setExtent(QgsRectangle(10 * i - 1, -1, 10 * i + 1, 1))
        job = QgsMapRendererSequentialJob(settings)
        job.start()
        job.waitForFinished()
        image = job.renderedImage()
        pixels = [image.pixelColor(x, y) for x in range(SIZE) for y in range(SIZE)]
        inked = Counter(pixel.name() for pixel in pixels if pixel.alpha() > 50)
        print(max(inked, key=inked.get, default="none"), sum(inked.values()))


app = QgsApplication([], False)
app.initQgis()
for argument in sys.argv[1:]:
    for layer_name in ("sites", "assignments", "areas", "links"):
        draw(Path(argument), layer_name)
app.exitQgis()
