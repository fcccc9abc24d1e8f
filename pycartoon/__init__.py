"""Turn photos and videos into cartoons, with no model and no GPU."""
