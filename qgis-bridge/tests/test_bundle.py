"""The zip with the program inside, as a planner with no Go gets it."""

import json
import os
import subprocess
import zipfile

from harness import STORES, Case, command_line, qgis_process


class Bundle(Case):
    def test_a_new_profile_runs_it_with_no_geokm_on_path(self):
        profile = self.folder / "profiles" / "default"
        plugins = profile / "python" / "plugins"
        with zipfile.ZipFile(os.environ["GEOKM_TEST_BUNDLE"]) as archive:
            archive.extractall(plugins)  # as Install from ZIP does, which drops the run bit
        program = plugins / "geokm" / "bin" / "geokm"
        self.assertFalse(os.access(program, os.X_OK))
        self.assertIn("sqlite", program.with_name("THIRD-PARTY-NOTICES.txt").read_text(encoding="utf-8"))

        bare = {**os.environ, "QGIS_CUSTOM_CONFIG_PATH": str(self.folder), "HOME": str(self.folder), "GOBIN": "",
                "GOPATH": "", "PATH": str(self.folder)}
        subprocess.run(qgis_process("plugins", "enable", "geokm"), env=bare, check=True, capture_output=True)
        done = subprocess.run(qgis_process("run", "geokm:siteselect", "--json", "--", f"INPUT={STORES}", "K=3"),
                              env=bare, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        answer = json.loads(done.stdout)
        self.assertIn(str(program), answer["log"]["info"][0])
        self.assert_cost(answer["results"], command_line("site-select", "-k", 3, STORES))
