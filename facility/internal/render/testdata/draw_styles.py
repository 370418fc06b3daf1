"""For each folder of styles, layer and feature, print as JSON the colour QGIS draws most, its ink and its labels."""
import json
import sys
from collections import Counter
from pathlib import Path

from qgis.core import QgsApplication, QgsMapRendererSequentialJob, QgsMapSettings, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor

FIELDS = ("site_id", "site_name", "demand_served", "fixed", "existing", "utilisation", "swap_cost")
FEATURES = [(1, "<b>North</b>", 100, False, False, 0.85, 0.5), (2, None, 1600, False, False, None, 5),
            (3, "Old", 400, True, True, None, 500), (None, None, 0, False, False, None, None)]
LAYERS = ("sites", "assignments", "areas", "links", "candidates")


def shape(name, x):
    if name == "areas":
        return {"type": "Polygon", "coordinates": [[[x - 0.5, -0.5], [x + 0.5, -0.5], [x, 0.5], [x - 0.5, -0.5]]]}
    if name == "links":
        return {"type": "LineString", "coordinates": [[x - 0.5, 0], [x + 0.5, 0]]}
    return {"type": "Point", "coordinates": [x, 0]}


def render(layer, extent, size, labels):
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setOutputSize(QSize(size, size))
    settings.setOutputDpi(96 if labels else 300)
    settings.setBackgroundColor(QColor(0, 0, 0, 0))
    settings.setExtent(extent)
    settings.setFlag(QgsMapSettings.DrawLabeling, labels)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job


def draw(folder, name):
    features = [{"type": "Feature", "geometry": shape(name, 10 * i), "properties": dict(zip(FIELDS, values))}
                for i, values in enumerate(FEATURES)]
    path = folder / f"{name}.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    layer = QgsVectorLayer(str(path), name, "ogr")  # finds the style beside it
    for i in range(len(FEATURES)):
        extent = QgsRectangle(10 * i - 1, -1, 10 * i + 1, 1)
        image = render(layer, extent, 100, False).renderedImage()
        pixels = [image.pixelColor(x, y) for x in range(100) for y in range(100)]
        inked = Counter(pixel.name() for pixel in pixels if pixel.alpha() > 50)
        results = render(layer, extent, 400, True).takeLabelingResults()
        yield {"colour": max(inked, key=inked.get, default="none"), "inked": sum(inked.values()),
               "labels": [label.labelText for label in results.labelsWithinRect(extent)]}


app = QgsApplication([], False)
app.initQgis()
print(json.dumps([{name: list(draw(Path(folder), name)) for name in LAYERS} for folder in sys.argv[1:]]))
app.exitQgis()
