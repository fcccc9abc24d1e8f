/* Lets a Cython module of nogil functions link with no Python. Cython includes it after Python.h.
 *
 * The module's init function becomes static and unused, so the compiler drops it along with
 * every reference to Python. It never runs: a module-level cdef value would read as 0, so
 * constants are enums or literals.
 */
#ifndef PYCARTOON_NO_PYTHON_H
#define PYCARTOON_NO_PYTHON_H

#undef PyMODINIT_FUNC
#define PyMODINIT_FUNC static PyObject *

/* Kernels pass constants to inline functions to get a loop for each case, so it is not a hint. */
#ifdef __GNUC__
#undef CYTHON_INLINE
#define CYTHON_INLINE inline __attribute__((always_inline))
#endif

/* prange takes and releases the GIL in case its caller holds it. No kernel needs it either way. */
#define Py_Version PY_VERSION_HEX
#define PyThreadState_Swap(state) NULL
#define PyGILState_Ensure() PyGILState_UNLOCKED
#define PyGILState_Release(state) ((void)(state))
#define PyEval_SaveThread() NULL
#define PyEval_RestoreThread(state) ((void)(state))

#endif
