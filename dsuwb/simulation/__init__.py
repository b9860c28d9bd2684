"""The unit of work: cases, the probes that record their runs, and the batches that simulate them."""
