/* Cores on Linux: affinity masks, and the quotas of control groups. */
#include "platform/cores.h"

#include <limits.h>
#include <rastra.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int fewer(int cores, long other) {
    return other < cores ? (int)other : cores;
}

/* Reads the numbers that a control file starts with. Words such as "max" read as 0. */
static void read_numbers(const char *folder, const char *name, long *first, long *second) {
    char path[PATH_MAX + 64], text[64], *rest = text;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return;
    if (fgets(text, sizeof text, file)) {
        *first = strtol(text, &rest, 10);
        if (second)
            *second = strtol(rest, NULL, 10);
    }
    fclose(file);
}

static int quota_of_group(const char *folder) {
    long quota = 0, period = 0;
    read_numbers(folder, "cpu.max", &quota, &period);
    read_numbers(folder, "cpu.cfs_quota_us", &quota, NULL);
    read_numbers(folder, "cpu.cfs_period_us", &period, NULL);
    return quota > 0 && period > 0 ? fewer(INT_MAX, (quota - 1) / period + 1) : INT_MAX;
}

/* A quota may be set on the process's control group or on any above it. */
static int quota_along_path(const char *mount, const char *group) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s%.*s", mount, (int)strcspn(group, "\n"), group);
    int cores = INT_MAX;
    while (strlen(folder) >= strlen(mount)) {
        cores = fewer(cores, quota_of_group(folder));
        *strrchr(folder, '/') = '\0';
    }
    return cores;
}

static int container_quota(void) {
    int cores = INT_MAX;
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (!groups)
        return cores;
    for (char line[1024]; fgets(line, sizeof line, groups);) {
        const char *group = strstr(line, ":/");
        if (group && strncmp(line, "0::", 3) == 0)
            cores = fewer(cores, quota_along_path("/sys/fs/cgroup", group + 1));
        else if (group && (strstr(line, "cpu,") || strstr(line, "cpu:")))
            cores = fewer(cores, quota_along_path("/sys/fs/cgroup/cpu", group + 1));
    }
    fclose(groups);
    return cores;
}

int rastra_core_count(void) {
    cpu_set_t allowed;
    const int cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                          ? CPU_COUNT(&allowed)
                          : (int)sysconf(_SC_NPROCESSORS_ONLN);
    return cores > 1 ? fewer(cores, container_quota()) : 1;
}

int current_core(void) {
    return sched_getcpu();
}

/* Being barred from the core for a moment is what moves it. */
void move_thread_off_core(thread mover, int core, size_t thread_count) {
    cpu_set_t allowed;
    if (core < 0 || sched_getaffinity(0, sizeof allowed, &allowed) ||
        (size_t)CPU_COUNT(&allowed) < thread_count)
        return;
    cpu_set_t others = allowed;
    CPU_CLR((size_t)core, &others);
    if (!pthread_setaffinity_np(mover, sizeof others, &others))
        pthread_setaffinity_np(mover, sizeof allowed, &allowed);
}
