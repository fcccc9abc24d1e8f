"""Styles, composed in pure Python from the filters."""
