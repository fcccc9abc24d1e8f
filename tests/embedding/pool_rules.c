/* Holds thread_pool.c to its header, with tasks that can tell who runs them.
 * With an argument, no thread can start. */
#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>

#include "runtime/platform.h"
#include "runtime/thread_pool.h"

enum { TEAM = 4, CALLERS = 3, COUNT = 1000 };

static int refusing;
static int64_t arrived, faults;

int __real_pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*run)(void *), void *argument) {
    return refusing ? EAGAIN : __real_pthread_create(thread, attributes, run, argument);
}

static void require(int condition, const char *rule) {
    if (condition) return;
    fprintf(stderr, "broken: %s\n", rule);
    pc_atomic_add(&faults, 1);
}

/* Ends early only if every seat of every caller is filled at once. */
static void meet(const void *context, ptrdiff_t index, int seat) {
    (void)context, (void)index;
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    require(sigismember(&blocked, SIGINT) == (seat > 0), "only the caller takes signals");
    pc_atomic_add(&arrived, 1);
    for (int waits = 0; waits < 30000 && pc_atomic_add(&arrived, 0) < TEAM * CALLERS; waits++)
        nanosleep(&(struct timespec){0, 1000000}, NULL);
    require(pc_atomic_add(&arrived, 0) >= TEAM * CALLERS, "each caller gets a whole team");
}

typedef struct {
    int by_index[COUNT], by_seat[TEAM];
} Tally;

static void count_run(const void *context, ptrdiff_t index, int seat) {
    Tally *tally = (Tally *)context;
    tally->by_index[index]++, tally->by_seat[seat]++;
}

static void *call(void *unused) {
    if (!refusing) pc_run_on_pool(meet, NULL, TEAM, TEAM);
    for (int count = 0; count <= COUNT; count++) {
        Tally tally = {{0}, {0}};
        int team = 1 + count % TEAM, seated = 0, once = 0;
        pc_run_on_pool(count_run, &tally, count, team);
        for (int i = 0; i < team; i++) seated += tally.by_seat[i];
        for (int i = 0; i < COUNT; i++) once += tally.by_index[i] == (i < count);
        require(seated == count && once == COUNT, "each index runs once, in a seat of the team");
    }
    return unused;
}

int main(int count, char **arguments) {
    (void)arguments;
    refusing = count > 1;
    pthread_t callers[CALLERS];
    for (int i = 0; i < CALLERS; i++)
        if (__real_pthread_create(&callers[i], NULL, call, NULL) != 0) return 2;
    for (int i = 0; i < CALLERS; i++) pthread_join(callers[i], NULL);
    printf("%d faults", (int)faults);
    return 0;
}
