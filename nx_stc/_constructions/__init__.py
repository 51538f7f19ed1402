"""The paper's graphs as arrays, before they become NetworkX or igraph graphs."""
