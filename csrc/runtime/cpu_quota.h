#ifndef PYCARTOON_CPU_QUOTA_H
#define PYCARTOON_CPU_QUOTA_H

/* The cores that Linux's control groups allow, rounded up, or `most` if that is fewer.
 * `listing` is /proc/self/cgroup and `mounts` is /sys/fs/cgroup, except in tests. */
int pc_cpu_quota(const char *listing, const char *mounts, int most);

#endif
