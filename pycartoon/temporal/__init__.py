"""Steadiness over time: cuts, noise, and what one frame hands to the next."""
