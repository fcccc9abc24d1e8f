"""Write what a C or Cython user builds against, beside the library."""

import shutil
from pathlib import Path

from buildlib import glue, header


def write(package: Path, library: str, linked: str) -> None:
    """`library` is the file that is loaded; `linked` differs from it only on Windows."""
    run_path = " -Wl,-rpath,${libdir}" if library == linked else ""
    import_library = "" if library == linked else f'\n    IMPORTED_IMPLIB "${{_lib}}/{linked}"'
    version = header.version()
    files = {
        "libpycartoon.pxd": glue.type_declarations(with_private=False)
        + glue.function_declarations(with_private=False),
        "lib/pkgconfig/pycartoon.pc": f"""\
prefix=${{pcfiledir}}/../..
libdir=${{prefix}}/lib

Name: pycartoon
Description: Image kernels that turn photos into cartoons
Version: {version}
Cflags: -I${{prefix}}/include
Libs: -L${{libdir}}{run_path} -lpycartoon
""",
        "lib/cmake/pycartoon/pycartoonConfig.cmake": f"""\
if(NOT TARGET pycartoon::pycartoon)
  get_filename_component(_lib "${{CMAKE_CURRENT_LIST_DIR}}/../.." ABSOLUTE)
  add_library(pycartoon::pycartoon SHARED IMPORTED)
  set_target_properties(pycartoon::pycartoon PROPERTIES
    IMPORTED_LOCATION "${{_lib}}/{library}"{import_library}
    INTERFACE_INCLUDE_DIRECTORIES "${{_lib}}/../include")
  unset(_lib)
endif()
""",
        "lib/cmake/pycartoon/pycartoonConfigVersion.cmake": f"""\
# Every release keeps the symbols of the ones before it.
set(PACKAGE_VERSION "{version}")
if(NOT PACKAGE_FIND_VERSION VERSION_GREATER PACKAGE_VERSION)
  set(PACKAGE_VERSION_COMPATIBLE TRUE)
endif()
if(PACKAGE_FIND_VERSION VERSION_EQUAL PACKAGE_VERSION)
  set(PACKAGE_VERSION_EXACT TRUE)
endif()
""",
    }
    for name, text in files.items():
        (package / name).parent.mkdir(parents=True, exist_ok=True)
        (package / name).write_text(text)
    (package / "include").mkdir(exist_ok=True)
    shutil.copyfile(header.PUBLIC, package / "include" / header.PUBLIC.name)
