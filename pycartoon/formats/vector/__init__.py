"""From plates of flat colour to curves, for the vector formats."""
