"""Putting a picture on the fine grid for a caller, who can then steady a video's frames there."""

from abi cimport (
    PYCARTOON_BAD_ARGUMENT,
    PYCARTOON_BAD_IMAGE,
    pc_placement,
    pc_subject,
    pycartoon_image,
)
from runtime.image cimport is_rgb, same_size
from styles.canvas cimport Canvas, canvas_for, placed
from styles.workspace cimport Workspace, close_workspace, open_workspace, require


cdef public int pc_measure_canvas(
    const pc_subject *subject, double detail, pc_placement *result, int threads
) noexcept nogil:
    cdef Workspace workspace = open_workspace(threads)
    cdef Canvas c = canvas_for(&workspace, subject, detail)
    require(&workspace, result != NULL, PYCARTOON_BAD_ARGUMENT)
    if not workspace.status:
        result[0] = pc_placement(c.fine.width, c.fine.height, c.scale, c.left, c.top)
    return workspace.status


cdef public int pc_place(
    const pc_subject *subject, double detail, pycartoon_image *out, int threads
) noexcept nogil:
    cdef Workspace workspace = open_workspace(threads)
    cdef Canvas c = canvas_for(&workspace, subject, detail)
    if not workspace.status:
        require(&workspace, is_rgb(out) and same_size(out, &c.fine), PYCARTOON_BAD_IMAGE)
    if not workspace.status:
        placed(&workspace, &c, out[0])
    return close_workspace(&workspace)
