"""The build: Cython to C, C to one object per instruction set, objects to two libraries."""
