"""The job of turning one file into another."""
