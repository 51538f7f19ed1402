"""Dense blocks, where every branch at the centroid is small: a tree is then a kind of matching."""
