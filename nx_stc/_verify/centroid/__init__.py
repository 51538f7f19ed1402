"""The bounds that show large sets to have heavy cuts, and then that no node can be a centroid."""
