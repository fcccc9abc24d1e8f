"""The styles, one file each, with their base and their registry."""
