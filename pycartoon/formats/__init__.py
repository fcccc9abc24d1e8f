"""File formats: what each can hold, and how it is read and written."""
