"""Stops an installation that cannot succeed, before pip starts to compile its dependencies."""

import platform
import runpy
import sys
import sysconfig
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class PlatformCheck(BuildHookInterface):
    def initialize(self, _version, _build_data):
        obstacle = runpy.run_path(Path(self.root, "mfltga_core/base/platforms.py"))["obstacle"]
        if reason := obstacle(sysconfig.get_platform(), platform.machine(), sys.version_info[:2]):
            sys.exit(reason)
