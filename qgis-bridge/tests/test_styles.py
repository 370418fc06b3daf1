"""The layers as they arrive in a project."""

from qgis.core import QgsExpressionContextUtils, QgsProject, QgsRenderContext, QgsSymbolLayer, QgsVectorLayer

from harness import EXISTING, LAYERS, STORES, Case, processing


def drawn(layer):
    """Returns each feature with its colour and, for a site, its size."""
    context = QgsRenderContext()
    context.expressionContext().appendScope(QgsExpressionContextUtils.layerScope(layer))
    renderer = layer.renderer().clone()
    renderer.startRender(context, layer.fields())
    looks = []
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        symbol = renderer.symbolForFeature(feature, context)
        size = symbol.symbolLayer(0).dataDefinedProperties().property(QgsSymbolLayer.Property.PropertySize)
        looks.append((feature, symbol.color().name(), size.valueAsDouble(context.expressionContext())[0]))
    renderer.stopRender(context)
    return looks


class Styles(Case):
    def load(self, name, **parameters):
        QgsProject.instance().clear()
        processing.runAndLoadResults(name, parameters, feedback=self.log)
        return list(QgsProject.instance().mapLayers().values())

    def test_one_colour_for_a_site_in_every_layer(self):
        shapefiles = {name: str(self.folder / f"{name}.shp") for name in LAYERS}
        for k, outputs in ((12, LAYERS), (12, shapefiles), (150, LAYERS)):
            with self.subTest(k=k, to=outputs["SITES"]):
                layers = self.load("geokm:cluster", INPUT=STORES, K=k, DEMAND="deliveries", **outputs)
                self.assertEqual(len(layers), 4)
                pairs = {(feature["site_id"], colour) for layer in layers for feature, colour, _ in drawn(layer)}
                self.assertEqual(len(pairs), k)
                self.assertEqual(len({colour for _, colour in pairs}), 8)

                sites = next(layer for layer in layers if "fixed" in layer.fields().names())
                sizes = [size for _, size in sorted((feature[5], size) for feature, _, size in drawn(sites))]
                self.assertEqual(sizes, sorted(sizes))
                self.assertGreater(sizes[-1], 1.2 * sizes[0])

    def test_points_out_of_reach_are_drawn(self):
        layer, = self.load("geokm:assign", INPUT=STORES, SITES=EXISTING, MAX_DISTANCE=4, ASSIGNMENTS="TEMPORARY_OUTPUT")
        self.assertEqual(len({(str(feature["site_id"]), colour) for feature, colour, _ in drawn(layer)}), 4)

    def test_a_temporary_layer_from_a_script_is_styled(self):
        layer = self.run_algorithm("cluster", INPUT=QgsVectorLayer(STORES), K=3, **LAYERS)["AREAS"]
        self.assertEqual(len({colour for _, colour, _ in drawn(layer)}), 3)
