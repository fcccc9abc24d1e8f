/* What thread_pool.c needs, from Windows or from POSIX. */
#ifndef PYCARTOON_OS_THREADS_H
#define PYCARTOON_OS_THREADS_H

#include <stdint.h>

enum { STACK_SIZE = 2 << 20 }; /* musl's default is 128 kB */

#ifdef _WIN32
#include <process.h>
#include <windows.h>

typedef SRWLOCK Lock;
typedef CONDITION_VARIABLE Condition;
typedef HANDLE Thread;
typedef unsigned ThreadResult;
#define THREAD_CALL __stdcall
#define NEW_LOCK SRWLOCK_INIT
#define NEW_CONDITION CONDITION_VARIABLE_INIT

static void acquire(Lock *lock) { AcquireSRWLockExclusive(lock); }
static void release(Lock *lock) { ReleaseSRWLockExclusive(lock); }
static void wake_one(Condition *condition) { WakeConditionVariable(condition); }
static void wake_all(Condition *condition) { WakeAllConditionVariable(condition); }
static void yield_core(void) { SwitchToThread(); }

static void sleep_on(Condition *condition, Lock *lock) {
    SleepConditionVariableSRW(condition, lock, INFINITE, 0);
}

static int64_t fetch_and_add(int64_t *total, int64_t amount) {
    return InterlockedExchangeAdd64(total, amount);
}

static int start_thread(Thread *thread, ThreadResult(THREAD_CALL *run)(void *)) {
    unsigned flags = STACK_SIZE_PARAM_IS_A_RESERVATION;
    *thread = (HANDLE)_beginthreadex(NULL, STACK_SIZE, run, NULL, flags, NULL);
    return *thread != NULL;
}

/* A DLL cannot wait for its threads while it is being unloaded, so it stays. */
static void outlive_threads(void) {
    static volatile LONG pinned;
    HMODULE module;
    DWORD flags = GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS;
    if (!InterlockedExchange(&pinned, 1)) GetModuleHandleExA(flags, (LPCSTR)&pinned, &module);
}

#else
#include <pthread.h>
#include <sched.h>
#include <signal.h>

typedef pthread_mutex_t Lock;
typedef pthread_cond_t Condition;
typedef pthread_t Thread;
typedef void *ThreadResult;
#define THREAD_CALL
#define NEW_LOCK PTHREAD_MUTEX_INITIALIZER
#define NEW_CONDITION PTHREAD_COND_INITIALIZER

static void acquire(Lock *lock) { pthread_mutex_lock(lock); }
static void release(Lock *lock) { pthread_mutex_unlock(lock); }
static void wake_one(Condition *condition) { pthread_cond_signal(condition); }
static void wake_all(Condition *condition) { pthread_cond_broadcast(condition); }
static void yield_core(void) { sched_yield(); }
static void sleep_on(Condition *condition, Lock *lock) { pthread_cond_wait(condition, lock); }

static int64_t fetch_and_add(int64_t *total, int64_t amount) {
    return __atomic_fetch_add(total, amount, __ATOMIC_RELAXED);
}

/* It starts with signals blocked, so that those sent to the program reach its own threads. */
static int start_thread(Thread *thread, ThreadResult (*run)(void *)) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) return 0;
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    sigset_t blocked, before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV), sigdelset(&blocked, SIGBUS); /* these come from the thread */
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    int started = pthread_create(thread, &attributes, run, NULL) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}
#endif

#endif
