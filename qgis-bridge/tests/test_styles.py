"""The layers as they arrive in a project."""

from qgis.core import (QgsExpression, QgsExpressionContextUtils, QgsProject, QgsRenderContext, QgsSymbolLayer,
                       QgsVectorLayer)

from harness import CANDIDATES, EXISTING, LAYERS, STORES, Case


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
    def test_one_colour_for_a_site_in_every_layer(self):
        shapefiles = {name: str(self.folder / f"{name}.shp") for name in LAYERS}
        for k, outputs in ((12, LAYERS), (12, shapefiles), (150, LAYERS)):
            with self.subTest(k=k, to=outputs["SITES"]):
                QgsProject.instance().clear()
                layers = self.load("cluster", INPUT=STORES, K=k, DEMAND="deliveries", **outputs)
                self.assertEqual(len(layers), 4)
                pairs = {(feature["site_id"], colour) for layer in layers for feature, colour, _ in drawn(layer)}
                self.assertEqual(len(pairs), k)
                self.assertEqual(len({colour for _, colour in pairs}), 8)

                sites = next(layer for layer in layers if "fixed" in layer.fields().names())
                sizes = [size for _, size in sorted((feature[5], size) for feature, _, size in drawn(sites))]
                self.assertEqual(sizes, sorted(sizes))
                self.assertGreater(sizes[-1], 1.2 * sizes[0])

    def test_points_out_of_reach_are_drawn(self):
        layer, = self.load("assign", INPUT=STORES, SITES=EXISTING, MAX_DISTANCE=4, ASSIGNMENTS="TEMPORARY_OUTPUT")
        self.assertEqual(len({(str(feature["site_id"]), colour) for feature, colour, _ in drawn(layer)}), 4)

    def test_a_temporary_layer_from_a_script_is_styled(self):
        layer = self.run_algorithm("cluster", INPUT=QgsVectorLayer(STORES), K=3, **LAYERS)["AREAS"]
        self.assertEqual(len({colour for _, colour, _ in drawn(layer)}), 3)

    def test_sites_are_labelled_by_name_and_the_new_are_told_from_the_existing(self):
        for sites in ("TEMPORARY_OUTPUT", str(self.folder / "sites.shp")):
            layer, = self.load("siteselect", INPUT=CANDIDATES, EXISTING=EXISTING, ADD=2, SITES=sites)
            self.assertTrue(layer.labelsEnabled())
            text = QgsExpression(layer.labeling().settings().fieldName)
            legend = {category.value(): (category.label(), category.symbol().symbolLayer(0).properties()["name"])
                      for category in layer.renderer().categories()}
            for site in layer.getFeatures():
                context = QgsExpressionContextUtils.createFeatureBasedContext(site, layer.fields())
                self.assertEqual(text.evaluate(context), site["name"])
                kind, shape = ("existing", "square") if "Depot" in site["name"] else ("new", "circle")
                self.assertEqual(legend[site["site_id"]], (f"{site['name']} ({kind})", shape))

    def test_the_layers_of_a_batch_can_be_told_apart(self):
        runs = ({"K": 2}, {"K": 3}, {"K": 3, "POWER": 1}, {"K": 3, "TITLE": "North"})
        names = [self.load("cluster", INPUT=CANDIDATES, SITES="TEMPORARY_OUTPUT", **run)[0].name() for run in runs]
        self.assertEqual(names, ["Sites (candidates, 2 sites)", "Sites (candidates, 3 sites)",
                                 "Sites (candidates, 3 sites, run 2)", "Sites (North)"])
