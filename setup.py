"""Compile every .pyx file under nx_stc; the rest of the build is in pyproject.toml."""

import contextlib
import multiprocessing
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import FileError

FLAGS = ["/O2", "/std:c++17"] if sys.platform == "win32" else ["-O3", "-g0", "-std=c++17"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,  # no kernel is pickled, and the code for it allocates unguarded
}
SANITIZERS = []
if os.environ.get("NX_STC_SANITIZE"):  # by .ci/sanitize
    SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
    # Python's own flags may have -fwrapv, which would hide an overflow.
    FLAGS += [*SANITIZERS, "-O1", "-g1", "-fno-wrapv", "-D_GLIBCXX_ASSERTIONS"]
    DIRECTIVES |= {"boundscheck": True, "initializedcheck": True}


class BuildKernels(build_ext):
    """Leave a copy of the kernels in the checkout, which shadows the installed package."""

    def run(self) -> None:
        self.parallel = self.parallel or os.cpu_count()
        # Only here, since pip runs this file several times. A new process would run it again too.
        processes = self.parallel if multiprocessing.get_start_method() == "fork" else 0
        translated = cythonize(
            kernels, nthreads=processes, build_dir="build/cython", compiler_directives=DIRECTIVES
        )
        sources = {kernel.name: kernel.sources for kernel in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]
        super().run()
        if not self.inplace:
            with contextlib.suppress(OSError, FileError):  # a read-only checkout
                self.copy_extensions_to_source()


kernels = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [path.as_posix()],
        language="c++",
        extra_compile_args=FLAGS,
        extra_link_args=SANITIZERS,
    )
    for path in sorted(Path("nx_stc").rglob("*.pyx"))
]

setup(cmdclass={"build_ext": BuildKernels}, ext_modules=kernels)
