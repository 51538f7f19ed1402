"""All minimum cuts, and the paper's test for stc = K on K-edge-connected graphs."""
