"""Starts a host. It is run as a folder, by a Python in which our package need not be installed."""

import importlib
import importlib.util
import os
import sys

PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

# Our modules must never hide the user's own.
del sys.path[0]
spec = importlib.util.spec_from_file_location("smto", os.path.join(PACKAGE, "__init__.py"))
assert spec and spec.loader
sys.modules["smto"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["smto"])
server = importlib.import_module("smto.host.server")
# Ours may be cached, but a cache of the user's modules could hide an edit made within the second.
sys.dont_write_bytecode = True
server.main()
