"""Write what a C program builds against, beside the library."""

import shutil
from pathlib import Path

from buildlib import header
from buildlib.library import Library


def write(prefix: Path, library: Library) -> None:
    """Every path in these files is relative to them, so the folder can be moved."""
    for name, text in {
        "lib/pkgconfig/pycartoon.pc": _pkg_config(library),
        "lib/cmake/pycartoon/pycartoonConfig.cmake": _cmake_targets(library),
        "lib/cmake/pycartoon/pycartoonConfigVersion.cmake": _cmake_version(),
    }.items():
        (prefix / name).parent.mkdir(parents=True, exist_ok=True)
        (prefix / name).write_text(text)
    (prefix / "include").mkdir(exist_ok=True)
    shutil.copyfile(header.PUBLIC, prefix / "include" / header.PUBLIC.name)


def _pkg_config(library: Library) -> str:
    run_path = " -Wl,-rpath,${libdir}" if library.loaded == library.linked else ""
    private = f"Libs.private: {' '.join(library.static_needs)}\n" if library.static_needs else ""
    return f"""\
prefix=${{pcfiledir}}/../..
libdir=${{prefix}}/lib

Name: pycartoon
Description: Image kernels that turn photos into cartoons
Version: {header.version()}
Cflags: -I${{prefix}}/include
Libs: -L${{libdir}}{run_path} -lpycartoon
{private}"""


def _cmake_targets(library: Library) -> str:
    shared = {"IMPORTED_LOCATION": f"${{_lib}}/{library.loaded}"}
    if library.linked != library.loaded:
        shared["IMPORTED_IMPLIB"] = f"${{_lib}}/{library.linked}"
    targets = _cmake_target("pycartoon::pycartoon", "SHARED", shared)
    if library.static:
        static = {
            "IMPORTED_LOCATION": f"${{_lib}}/{library.static}",
            "INTERFACE_LINK_LIBRARIES": ";".join(library.static_needs),
        }
        targets += _cmake_target("pycartoon::static", "STATIC", static)
    return f"""\
if(NOT TARGET pycartoon::pycartoon)
  get_filename_component(_lib "${{CMAKE_CURRENT_LIST_DIR}}/../.." ABSOLUTE)
{targets}  unset(_lib)
endif()
"""


def _cmake_target(name: str, kind: str, properties: dict[str, str]) -> str:
    properties = properties | {"INTERFACE_INCLUDE_DIRECTORIES": "${_lib}/../include"}
    listed = "".join(f'\n    {key} "{value}"' for key, value in properties.items())
    return (
        f"  add_library({name} {kind} IMPORTED)\n"
        f"  set_target_properties({name} PROPERTIES{listed})\n"
    )


def _cmake_version() -> str:
    return f"""\
# Every release keeps the symbols of the ones before it.
set(PACKAGE_VERSION "{header.version()}")
if(NOT PACKAGE_FIND_VERSION VERSION_GREATER PACKAGE_VERSION)
  set(PACKAGE_VERSION_COMPATIBLE TRUE)
endif()
if(PACKAGE_FIND_VERSION VERSION_EQUAL PACKAGE_VERSION)
  set(PACKAGE_VERSION_EXACT TRUE)
endif()
"""
