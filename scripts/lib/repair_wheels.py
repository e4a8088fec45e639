"""Makes the ROS 2 wheels in this virtual environment fit to build against."""

import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy

PREFIX = Path(sys.prefix)


def use_own_include_folders() -> None:
    """The exported CMake targets name the Python and numpy of the machine that built them."""
    folders = f"{sysconfig.get_path('include')};{numpy.get_include()}"
    for path in PREFIX.glob("share/*/cmake/*__rosidl_generator_pyExport.cmake"):
        text = path.read_text()
        path.write_text(re.sub(r'(?<=")[^"\n]*/numpy/[^"\n]*(?=")', lambda _: folders, text))


def supply_rmw_implementation() -> None:
    """r2r links the library that chooses a middleware. The wheels have only Fast DDS itself."""
    link = PREFIX / "lib/librmw_implementation.so"
    if not link.exists():
        link.symlink_to("librmw_fastrtps_cpp.so")


def unlink_python_from_rcl() -> None:
    """rcl needlessly loads Python bindings, whose symbols only an interpreter can resolve."""
    patchelf = PREFIX / "bin/patchelf"
    for name in ("librcl.so", "librcl_action.so", "librcl_lifecycle.so"):
        library = PREFIX / "lib" / name
        needed = subprocess.check_output([patchelf, "--print-needed", library], text=True)
        for entry in needed.split():
            if entry.endswith("__rosidl_generator_py.so"):
                subprocess.check_call([patchelf, "--remove-needed", entry, library])


if __name__ == "__main__":
    use_own_include_folders()
    supply_rmw_implementation()
    unlink_python_from_rcl()
