"""Reading and writing video with PyAV, whatever the container."""
