/* How many threads a call gets. */
#define _GNU_SOURCE
#include <stdlib.h>

#include "pycartoon.h"
#include "runtime/cpu_quota.h"
#include "runtime/platform.h"

#ifdef _OPENMP
#include <omp.h>
#endif
#ifdef _WIN32
#include <windows.h>
#else
#include <sched.h>
#include <unistd.h>
#endif

static int least(int a, int b) { return a < b ? a : b; }

/* OMP_NUM_THREADS holds without OpenMP too, since schedulers such as Dask set it for that. */
static int limit_in(const char *omp_num_threads) {
    long limit = omp_num_threads ? strtol(omp_num_threads, NULL, 10) : 0;
    return 0 < limit && limit < PYCARTOON_MAX_THREADS ? (int)limit : PYCARTOON_MAX_THREADS;
}

#ifdef _WIN32
static int is_forked_child(void) { return 0; }

static int allowed_cores(void) {
    char text[32] = "";
    DWORD length = GetEnvironmentVariableA("OMP_NUM_THREADS", text, sizeof text);
    DWORD_PTR ours = 0, all = 0; /* both stay 0 for a process on several processor groups */
    GetProcessAffinityMask(GetCurrentProcess(), &ours, &all);
    int cores = ours ? 0 : (int)GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
    for (; ours; ours &= ours - 1) cores++;
    return least(cores, limit_in(length < sizeof text ? text : NULL));
}
#else
static pid_t loaded_in;
static int limit;

/* Once, because getenv is not safe while another thread sets a variable. */
__attribute__((constructor)) static void read_limits(void) {
    loaded_in = getpid();
    limit = limit_in(getenv("OMP_NUM_THREADS"));
#ifdef __linux__
    limit = pc_cpu_quota("/proc/self/cgroup", "/sys/fs/cgroup", limit);
#endif
}

static int is_forked_child(void) { return getpid() != loaded_in; }

static int allowed_cores(void) {
#if defined(_OPENMP) /* which may have bound this thread to one of the cores */
    return least(omp_get_num_procs(), limit);
#else
#ifdef __linux__
    cpu_set_t ours;
    if (sched_getaffinity(0, sizeof ours, &ours) == 0) return least(CPU_COUNT(&ours), limit);
#endif
    return least((int)sysconf(_SC_NPROCESSORS_ONLN), limit);
#endif
}
#endif

int pc_team_size(int requested) {
    /* A child inherits the record of its parent's threads, and their locks, but not the threads.
     * It would wait for them forever. */
    if (is_forked_child()) return 1;
    if (requested > 0) return requested;
    int cores = allowed_cores();
#ifdef _OPENMP
    cores = least(cores, omp_get_max_threads());
#endif
    return cores > 0 ? cores : 1;
}

int pc_has_openmp(void) {
#ifdef _OPENMP
    return 1;
#else
    return 0;
#endif
}

int pycartoon_default_threads(void) { return pc_team_size(0); }
