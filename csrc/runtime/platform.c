#define _GNU_SOURCE
#include "runtime/platform.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pycartoon.h"

#ifdef _OPENMP
#include <omp.h>
#endif
#ifndef _WIN32
#include <unistd.h>
#endif
#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>
#define HAS_MXCSR
#endif

static const char *const LEVEL_NAMES[] = {"baseline", "avx2", "avx512"};
static int level = PC_BASELINE;

static int best_level(void) {
#if PYCARTOON_LEVELS > 1
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return PC_BASELINE;
    int avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                 __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    return avx512 && PYCARTOON_LEVELS > PC_AVX512 ? PC_AVX512 : PC_AVX2;
#else
    return PC_BASELINE;
#endif
}

int pc_level(void) { return level; }

int pc_use_level(const char *name) {
    for (int candidate = best_level(); name && candidate >= 0; candidate--) {
        if (strcmp(name, LEVEL_NAMES[candidate]) == 0) {
            level = candidate;
            return 1;
        }
    }
    return 0;
}

#if defined(__linux__) && defined(_OPENMP)
static long read_number(const char *folder, const char *name, const char *format) {
    char path[1200];
    long value = 0;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "r");
    if (!file) return 0;
    if (fscanf(file, format, &value) != 1) value = 0; /* "max": no quota */
    fclose(file);
    return value;
}

/* Lowers `cores` to the quota of the control group at root + group, or of any above it. */
static int within_quota(int cores, const char *root, const char *group) {
    char folder[1100];
    snprintf(folder, sizeof folder, "%s%s", root, group);
    while (strlen(folder) >= strlen(root)) {
        long quota = read_number(folder, "cpu.max", "%ld");
        long period = read_number(folder, "cpu.max", "%*s %ld");
        if (period <= 0) {
            quota = read_number(folder, "cpu.cfs_quota_us", "%ld");
            period = read_number(folder, "cpu.cfs_period_us", "%ld");
        }
        long allowed = quota > 0 && period > 0 ? (quota + period - 1) / period : cores;
        if (allowed < cores) cores = (int)allowed;
        *strrchr(folder, '/') = '\0';
    }
    return cores;
}

/* OpenMP ignores a container's CPU quota. */
static int cpu_quota(void) {
    int cores = PYCARTOON_MAX_THREADS;
    char line[1024];
    FILE *groups = fopen("/proc/self/cgroup", "r");
    while (groups && fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        const char *group = strchr(line, '/');
        if (group && strncmp(line, "0::", 3) == 0)
            cores = within_quota(cores, "/sys/fs/cgroup", group);
        else if (group && (strstr(line, ":cpu:") || strstr(line, ":cpu,")))
            cores = within_quota(cores, "/sys/fs/cgroup/cpu", group);
    }
    if (groups) fclose(groups);
    return cores;
}
#else
static int cpu_quota(void) { return PYCARTOON_MAX_THREADS; }
#endif

static int quota = PYCARTOON_MAX_THREADS;
#ifndef _WIN32
static pid_t loaded_in;
#endif

#ifdef __GNUC__ /* MSVC builds have one level, and Windows has no fork and no control groups */
__attribute__((constructor)) static void on_load(void) {
    if (!pc_use_level(getenv("PYCARTOON_SIMD"))) level = best_level();
    quota = cpu_quota();
#ifndef _WIN32
    loaded_in = getpid();
#endif
}
#endif

int pc_team_size(int requested) {
#ifdef _OPENMP
#ifndef _WIN32
    /* A forked child inherits libgomp's record of its workers but not the workers, and would
     * wait for them forever. */
    if (getpid() != loaded_in) return 1;
#endif
    if (requested > 0) return requested;
    int cores = omp_get_max_threads(); /* OMP_NUM_THREADS, or else the affinity mask at start */
    if (omp_get_num_procs() < cores) cores = omp_get_num_procs();
    return cores < quota ? cores : quota;
#else
    (void)requested;
    return 1;
#endif
}

int pc_has_openmp(void) {
#ifdef _OPENMP
    return 1;
#else
    return 0;
#endif
}

void pc_atomic_add(int64_t *total, int64_t amount) {
#ifdef _OPENMP
#pragma omp atomic
#endif
    *total += amount;
}

unsigned pc_flush_denormals(void) {
#ifdef HAS_MXCSR
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | 0x8040); /* flush to zero, denormals are zero */
    return mode;
#else
    return 0;
#endif
}

void pc_restore_denormals(unsigned mode) {
#ifdef HAS_MXCSR
    _mm_setcsr(mode);
#else
    (void)mode;
#endif
}

const char *pycartoon_version(void) { return PYCARTOON_VERSION; }
const char *pycartoon_simd(void) { return LEVEL_NAMES[level]; }
int pycartoon_default_threads(void) { return pc_team_size(0); }

const char *pycartoon_status_text(int status) {
    switch (status) {
    case PYCARTOON_OK: return "success";
    case PYCARTOON_BAD_IMAGE:
        return "an image is null, misaligned, or has the wrong type, channels, size or stride";
    case PYCARTOON_BAD_ARGUMENT: return "an argument is outside its documented range";
    case PYCARTOON_OVERLAP: return "an output overlaps an input: give it its own memory";
    case PYCARTOON_NO_MEMORY: return "not enough memory: try a smaller image or fewer threads";
    default: return "unknown status";
    }
}
