"""The small linear algebra that the kernels share, on packed complex vectors."""
