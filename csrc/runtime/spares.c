#define _DEFAULT_SOURCE /* for madvise */
#include "runtime/spares.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#define EXCHANGE(flag, value) _InterlockedExchange(flag, value)
#else
#define EXCHANGE(flag, value) __atomic_exchange_n(flag, value, __ATOMIC_SEQ_CST)
#endif

#ifdef __SANITIZE_ADDRESS__ /* it sees a late use only of what was really freed */
enum { MOST_KEPT_BYTES = 0 };
#else
enum { MOST_KEPT_BYTES = 160 << 20 };
#endif
enum { MOST_SPARES = 128, ALIGNMENT = 64, LOCK_TRIES = 200 };

typedef struct {
    void *allocation;
    size_t size;
} Label; /* lies just before its block */

static void *spares[MOST_SPARES]; /* the oldest first */
static int spare_count;
static size_t spare_bytes;
static long is_locked;

/* Nobody waits long: the holder may be a thread that a fork left behind. */
static int try_lock(void) {
    for (int i = 0; i < LOCK_TRIES; i++)
        if (!EXCHANGE(&is_locked, 1)) return 1;
    return 0;
}

static void unlock(void) { (void)EXCHANGE(&is_locked, 0); }

static Label *label_of(void *block) { return (Label *)block - 1; }

static void *remove_spare(int index) {
    void *block = spares[index];
    spare_bytes -= label_of(block)->size;
    memmove(spares + index, spares + index + 1, (size_t)(--spare_count - index) * sizeof *spares);
    return block;
}

/* A step that reads many planes at once would spend much of its time finding their pages. */
static void ask_for_huge_pages(char *start, size_t size) {
#ifdef MADV_HUGEPAGE
    const size_t page = 2 << 20, lead = -(uintptr_t)start % page;
    if (size >= lead + page) (void)madvise(start + lead, (size - lead) / page * page, MADV_HUGEPAGE);
#else
    (void)start, (void)size;
#endif
}

void *pc_take_block(size_t size) {
    void *block = NULL;
    if (try_lock()) {
        for (int i = spare_count - 1; i >= 0 && !block; i--) { /* the latest may be in cache */
            size_t spare = label_of(spares[i])->size;
            if (size <= spare && spare <= size + size * 3 / 4) block = remove_spare(i);
        }
        unlock();
    }
    if (block) return block;
    char *allocation = malloc(size + sizeof(Label) + ALIGNMENT);
    if (!allocation) return NULL;
    char *earliest = allocation + sizeof(Label);
    block = earliest + (ALIGNMENT - (uintptr_t)earliest % ALIGNMENT);
    ask_for_huge_pages(block, size);
    *label_of(block) = (Label){allocation, size};
    return block;
}

void pc_give_back(void *block) {
    if (!block) return;
    size_t size = label_of(block)->size;
    if (size > MOST_KEPT_BYTES / 4 || !try_lock()) {
        free(label_of(block)->allocation);
        return;
    }
    while (spare_count == MOST_SPARES || spare_bytes + size > MOST_KEPT_BYTES)
        free(label_of(remove_spare(0))->allocation);
    spares[spare_count++] = block;
    spare_bytes += size;
    unlock();
}

#ifdef __GNUC__
__attribute__((destructor)) static void on_unload(void) {
    if (!try_lock()) return;
    while (spare_count) free(label_of(remove_spare(0))->allocation);
    unlock();
}
#endif
