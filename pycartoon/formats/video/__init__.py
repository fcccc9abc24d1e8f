"""Video files, through PyAV. Nothing here is imported until a video turns up."""
