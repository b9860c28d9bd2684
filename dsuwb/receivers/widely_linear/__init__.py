"""``wl_dd``, a widely linear, decision-directed blind receiver. It is not from the paper."""
