/* Kernels that the library does not export, and that may change in any release. They keep the
 * rules of pycartoon.h, and the build gives them the same dispatch and Python wrappers.
 * Each is declared as `PC_PRIVATE int pc_name(..., int threads);`. */
#ifndef PYCARTOON_PRIVATE_H
#define PYCARTOON_PRIVATE_H

#include "pycartoon.h"

#define PC_PRIVATE extern

#endif
