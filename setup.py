"""Adds the kernel to a wheel, where there is a compiler. All else is in pyproject.toml."""

import shutil
import sys
import sysconfig
from importlib import import_module
from pathlib import Path
from platform import machine
from types import ModuleType

from setuptools import setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel


def load_builder():
    """solver/kernel/build.py, without the packages above it, which need numpy."""
    package = sys.modules["kernel"] = ModuleType("kernel")
    package.__path__ = [str(Path(__file__).resolve().parent / "solver" / "kernel")]
    return import_module("kernel.build")


class BuildWithKernel(build_py):
    """An editable install gets none from here: `make setup` builds it in the checkout."""

    has_kernel = False

    def find_package_modules(self, package, package_dir):
        """This file lies in the top package's folder, and is no part of it."""
        modules = super().find_package_modules(package, package_dir)
        return [module for module in modules if module[:2] != ("slopescreen", "setup")]

    def run(self):
        """Build the Python, and then the kernel. With no kernel, it warns and goes on."""
        super().run()
        if self.editable_mode:
            return
        builder = load_builder()
        folder = Path(self.build_lib, "slopescreen", "solver", "kernel", "bin")
        shutil.rmtree(folder, ignore_errors=True)  # an earlier build's
        try:
            builder.build_native(folder)
        except builder.BuildFailure as failure:
            shutil.rmtree(folder, ignore_errors=True)
            self.warn(f"Slope Screen will search with numpy, which is slower, because {failure}")
        else:
            self.has_kernel = True


class WheelForItsKernel(bdist_wheel):
    """The kernel is a program and not an extension, so it ties a wheel to no version of Python."""

    def get_tag(self):
        python, abi, platform = super().get_tag()
        if self.get_finalized_command("build_py").has_kernel and not self.plat_name_supplied:
            platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
            # A Python for both of macOS's processors still gets a kernel for one.
            platform = platform.replace("universal2", machine())
        return python, abi, platform


setup(cmdclass={"build_py": BuildWithKernel, "bdist_wheel": WheelForItsKernel})
