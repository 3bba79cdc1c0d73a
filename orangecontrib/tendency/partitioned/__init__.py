"""Tables in partitions, on Dask. Dask itself is imported only once there is such a table."""
