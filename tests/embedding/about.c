/* Prints what build_info() gives in Python. It is both C99 and C++. */
#include <pycartoon.h>
#include <stdio.h>

int main(void) {
    printf("%s %s %d", pycartoon_version(), pycartoon_simd(), pycartoon_default_threads());
    return 0;
}
