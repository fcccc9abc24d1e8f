"""One module for each file format: what it can hold, and how it is read and written.

A new format is a module here and a line in `registry`. What formats share is in `common`, and
what video containers share is in `video`.
"""
