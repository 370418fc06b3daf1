"""Finding, checking and ending the geokm program."""

import configparser
import json
import os
import pathlib
import random
import shutil
import sys
import threading
import time
import unittest
from unittest import mock

from harness import EXISTING, LAYERS, PROFILE, PROGRAM, SCRATCH, STORES, Case, memory_layer

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.PyQt.QtCore import Qt


def children():
    return [pid for path in pathlib.Path("/proc/self/task").glob("*/children") for pid in path.read_text().split()]


class Program(Case):
    def setUp(self):
        super().setUp()
        nowhere = {"PATH": str(self.folder / "path"), "HOME": str(self.folder), "GOBIN": "", "GOPATH": ""}
        patch = mock.patch.dict(os.environ, nowhere)
        patch.start()
        self.addCleanup(patch.stop)
        self.addCleanup(self.choose, "")

    def choose(self, path):
        ProcessingConfig.setSettingValue("GEOKM_PROGRAM", str(path))

    def used(self):
        self.log.lines.clear()
        self.run_algorithm("cluster", INPUT=EXISTING, K=1)
        return self.log.lines[0]

    def stand_in(self, source):
        path = self.folder / "stand-in"
        path.write_text(f"#!{sys.executable}\nimport sys, time\n{source}\n")
        path.chmod(0o755)
        self.choose(path)

    def test_missing(self):
        self.choose(self.folder)
        for name in ("siteselect", "cluster"):
            message = self.refusal(name, INPUT=STORES, K=2)
            for words in ("not found", f"setting: {self.folder}", os.environ["PATH"], str(self.folder / "go" / "bin"),
                          "go install", "Options > Processing"):
                self.assertIn(words, message)

    def test_the_setting_comes_before_path_and_path_before_go(self):
        for folder in (self.folder / "go" / "bin", self.folder / "path"):
            folder.mkdir(parents=True)
            self.assertIn(str(shutil.copy(PROGRAM, folder)), self.used())
        for setting in (PROGRAM, PROGRAM.parent):
            self.choose(setting)
            self.assertIn(str(PROGRAM), self.used())
        self.assertEqual(self.log.warnings, [])
        self.choose(STORES)
        self.assertIn(os.environ["PATH"], self.used())
        self.assertIn("no permission to run", self.log.warnings[0])

    def test_the_plugin_and_the_program_have_one_version(self):
        metadata = configparser.ConfigParser()
        metadata.read(PROFILE / "python" / "plugins" / "geokm" / "metadata.txt")
        self.choose(PROGRAM)
        self.assertIn(f"geokm {metadata['general']['version']} at", self.used())

    def test_another_protocol_or_another_program(self):
        hello = "input(); print('{\"result\": {\"protocol\": %d, \"version\": \"9.0\"}}', flush=True)"
        for source, words in ((hello % 2, "version 9.0 and speaks protocol 2"),
                              ("print('hello'); time.sleep(60)", "did not answer as geokm does"),
                              ("sys.exit('no such command')", "no such command"),
                              (hello % 1 + "; sys.exit('no memory')", "(status 1): no memory")):
            with self.subTest(words):
                self.stand_in(source)
                self.assertIn(words, self.refusal("cluster", INPUT=STORES, K=2))

    def test_the_gap_so_far_and_a_program_of_the_first_release(self):
        lines = [{"result": {"protocol": 1, "version": "0.1.0"}},
                 {"progress": {"stage": "bound", "fraction": 0.5}},
                 {"progress": {"stage": "bound", "fraction": 0.6, "gap": 0.012341}},
                 {"result": {"geokm": {"sites": 2}}}]
        self.stand_in("\n".join(f"print({json.dumps(line)!r}, flush=True)" for line in lines))
        self.assertIn("older than this plugin", self.refusal("cluster", INPUT=EXISTING, K=2))
        self.assertEqual(self.log.stages[-1], "Proving the gap: within 1.235% of the best possible, so far")


@unittest.skipUnless(sys.platform == "linux", "lists processes through /proc")
class Cancel(Case):
    @classmethod
    def setUpClass(cls):
        draw = random.Random(1)
        cls.large = memory_layer([((draw.random(), draw.random()),) for _ in range(20000)])

    @classmethod
    def tearDownClass(cls):
        del cls.large

    def assert_cancelled_cleanly(self, name, **parameters):
        before = set(SCRATCH.iterdir())
        self.assertIn("cancelled", self.refusal(name, **parameters))
        self.assertEqual(children(), [])
        self.assertEqual(threading.active_count(), 1)
        self.assertEqual(list(self.folder.iterdir()), [])
        self.assertEqual({path for path in SCRATCH.iterdir() if not path.name.startswith("processing")} - before, set())

    def cancel_at(self, percent):
        self.log = log = type(self.log)()
        log.progressChanged.connect(lambda now: now > percent and log.cancel(), Qt.ConnectionType.DirectConnection)

    def files(self):
        suffixes = ("shp", "gpkg", "geojson", "gpkg")
        return {name: str(self.folder / f"{name}.{suffix}") for name, suffix in zip(LAYERS, suffixes)}

    def test_while_reading_and_while_writing(self):
        for name in ("siteselect", "cluster"):
            for percent in (5, 82, 97):
                with self.subTest(name, percent=percent):
                    self.cancel_at(percent)
                    self.assert_cancelled_cleanly(name, INPUT=STORES, K=3, **self.files())
                    self.assertLess(self.log.progress(), percent + 4)

    def test_while_searching(self):
        for name, parameters in (("siteselect", dict(self.files(), K=500)), ("cluster", dict(self.files(), K=500)),
                                 ("sweep", dict(FROM=100, TO=900, CHART=str(self.folder / "chart.html")))):
            with self.subTest(name):
                self.cancel_at(16)
                self.assert_cancelled_cleanly(name, INPUT=self.large, EPSILON=1e-9, **parameters)
                self.assertLess(self.log.progress(), 80)

    def test_while_the_program_is_silent(self):
        silent = self.folder.with_name("silent")
        silent.write_text(f"#!{sys.executable}\nimport time\ntime.sleep(600)\n")
        silent.chmod(0o755)
        ProcessingConfig.setSettingValue("GEOKM_PROGRAM", str(silent))
        self.addCleanup(ProcessingConfig.setSettingValue, "GEOKM_PROGRAM", "")
        self.log.isCanceled = lambda deadline=time.monotonic() + 0.3: time.monotonic() > deadline
        self.assert_cancelled_cleanly("cluster", INPUT=STORES, K=3)
