/* Large blocks of memory that are used again once they are given back.
 *
 * The allocator hands such blocks back to the system, and each page of a fresh one costs a fault:
 * a quarter of the time of a drawn style, and a part that threads do not share. */
#ifndef PYCARTOON_SPARES_H
#define PYCARTOON_SPARES_H

#include <stddef.h>

void *pc_take_block(size_t size); /* aligned to a cache line; NULL if there is no memory */
void pc_give_back(void *block);   /* NULL is allowed */

#endif
