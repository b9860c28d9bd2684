"""Reception of a whole recorded stream: finding its bursts, and running a receiver over them."""
