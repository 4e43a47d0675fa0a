"""Genes to distances, distances to a tree, the tree to masks."""
