"""What labels can be besides the number of a cluster."""

#: The label of a row that belongs to no cluster.
OUTLIER = -1
