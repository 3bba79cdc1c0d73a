"""CDCS, the clustering of categorical data."""
