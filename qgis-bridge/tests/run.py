"""Runs the tests that the arguments name, or all of them."""

import os
import sys
import unittest

if __name__ == "__main__":
    result = unittest.main(module=None, exit=False, verbosity=2).result
    sys.stderr.flush()
    # Python would free the layers and the application in any order, which can crash QGIS after the last test.
    os._exit(0 if result.wasSuccessful() and result.testsRun else 1)
