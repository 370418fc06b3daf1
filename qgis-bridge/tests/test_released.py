"""What the released plugin offered keeps working.

testdata/released.json is `record()` as the release of commit 1dbe360 gave it. Never record it again: add a file for a
later release. test_qgis_process.py runs that release's saved model.
"""

import json

from qgis.core import QgsApplication, QgsVectorLayer

from harness import BOUNDARY, CANDIDATES, EXISTING, HERE, STORES, Case, Log, processing

RUNS = {
    "siteselect": dict(INPUT=STORES, DEMAND="deliveries", CANDIDATES=CANDIDATES, CANDIDATE_WEIGHTS="cost",
                       CANDIDATE_FIXED="leased", EXISTING=EXISTING, BOUNDARY=BOUNDARY, K=6, EPSILON=1e-6),
    "cluster": dict(INPUT=CANDIDATES, K=1),
    "assign": dict(INPUT=STORES, SITES=EXISTING, MAX_DISTANCE=4, UNIT="mi"),
    "sweep": dict(INPUT=CANDIDATES, WEIGHTS="cost", TO=3, EPSILON=1e-6),
}


def describe(parameter):
    saved = parameter.toVariantMap()
    facts = {key: saved[key] for key in ("parameter_type", "data_type", "min", "max", "options", "uses_static_strings",
                                         "parent_layer", "create_by_default") if key in saved}
    return {**facts, "default": parameter.defaultValue(), "optional": bool(parameter.flags() & parameter.FlagOptional)}


def record():
    recorded = {}
    for name, parameters in RUNS.items():
        algorithm = QgsApplication.processingRegistry().algorithmById(f"geokm:{name}")
        destinations = {p.name(): "TEMPORARY_OUTPUT" for p in algorithm.destinationParameterDefinitions()}
        result = processing.run(algorithm.id(), {**parameters, **destinations}, feedback=Log())
        recorded[name] = {
            "parameters": {p.name(): describe(p) for p in algorithm.parameterDefinitions()},
            "outputs": {output.name(): output.type() for output in algorithm.outputDefinitions()},
            "results": sorted(result),
            "numbers": {number: result[number] for number in ("TOTAL_COST", "SITE_COUNT", "UNSERVED")},
            "layers": {output: [int(layer.wkbType()), *(f"{f.name()}:{int(f.type())}" for f in layer.fields())]
                       for output, layer in result.items() if isinstance(layer, QgsVectorLayer)}}
    return recorded


class Released(Case):
    def test_every_parameter_output_and_field_is_still_there(self):
        today = record()
        for name, was in json.loads((HERE / "testdata" / "released.json").read_text()).items():
            now = today[name]
            for parameter, facts in was["parameters"].items():
                with self.subTest(name, parameter=parameter):
                    current = dict(now["parameters"][parameter])
                    current["optional"] &= facts["optional"]  # it may become optional, and gain choices at the end
                    if "options" in facts:
                        current["options"] = current["options"][:len(facts["options"])]
                    self.assertEqual({key: current[key] for key in facts}, facts)
            with self.subTest(name):
                added = set(now["parameters"]) - set(was["parameters"])
                self.assertEqual([p for p in added if not now["parameters"][p]["optional"]
                                  and now["parameters"][p]["default"] is None], [])
                self.assertLessEqual(was["outputs"].items(), now["outputs"].items())
                self.assertLessEqual(set(was["results"]), set(now["results"]))
                for output, layout in was["layers"].items():
                    self.assertEqual(now["layers"][output][:len(layout)], layout)
                for number, value in was["numbers"].items():
                    self.assertAlmostEqual(now["numbers"][number], value, delta=value * 1e-6)
