#include "runtime/cpu_quota.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST_LINE = 1024, LONGEST_FOLDER = 2 * LONGEST_LINE };

static long long read_number(const char *folder, const char *name, const char *format) {
    char path[LONGEST_FOLDER + 32];
    long long value = 0;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "r");
    if (!file) return 0;
    if (fscanf(file, format, &value) != 1) value = 0; /* "max": no quota */
    fclose(file);
    return value;
}

/* Lowers `cores` to the quota of the group, or of any above it in its hierarchy. */
static int within_quota(int cores, const char *mounts, const char *hierarchy, const char *group) {
    char folder[LONGEST_FOLDER];
    snprintf(folder, sizeof folder, "%s/%s%s", mounts, hierarchy, group);
    while (strlen(folder) > strlen(mounts) + strlen(hierarchy)) {
        long long quota = read_number(folder, "cpu.max", "%lld");
        long long period = read_number(folder, "cpu.max", "%*s %lld");
        if (period <= 0) {
            quota = read_number(folder, "cpu.cfs_quota_us", "%lld");
            period = read_number(folder, "cpu.cfs_period_us", "%lld");
        }
        long long allowed = quota > 0 && period > 0 ? (quota - 1) / period + 1 : cores;
        if (allowed < cores) cores = (int)allowed;
        *strrchr(folder, '/') = '\0';
    }
    return cores;
}

static int has_cpu(const char *controllers) {
    char fenced[LONGEST_LINE + 2];
    snprintf(fenced, sizeof fenced, ",%s,", controllers);
    return strstr(fenced, ",cpu,") != NULL;
}

int pc_cpu_quota(const char *listing, const char *mounts, int most) {
    int cores = most;
    char line[LONGEST_LINE];
    FILE *groups = fopen(listing, "r");
    if (!groups) return cores;
    while (fgets(line, sizeof line, groups)) { /* number:controllers:group */
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':');
        char *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group) continue;
        *group++ = '\0';
        /* Version 2 lists no controllers. Version 1 is mounted under their names, or as "cpu". */
        if (has_cpu(controllers)) cores = within_quota(cores, mounts, "cpu", group);
        if (has_cpu(controllers) || !*controllers)
            cores = within_quota(cores, mounts, controllers, group);
    }
    fclose(groups);
    return cores;
}
