cdef extern from "runtime/spares.h" nogil:
    void *take_block "pc_take_block"(size_t size)
    void give_back "pc_give_back"(void *block)
