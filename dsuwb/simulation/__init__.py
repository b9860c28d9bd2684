"""The unit of work: cells, the probes that record their runs, and the batches that simulate them."""
