"""What a format is, and the parts that several formats use."""
