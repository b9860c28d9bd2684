"""Reception of a whole recorded stream.

``stream`` runs the steps in order. ``waveform`` filters the samples. ``acquisition`` finds a few symbols by
correlation, or ``subspace_search`` where interference hides them. ``tracking`` follows the signal from there,
with ``clock`` and ``carrier``. ``bursts`` numbers the symbols, ``passes`` runs a receiver over them, and
``doubts`` marks what is unsure. If nothing is found, ``diagnosis`` says why.

Times are counted in chips of the stated rate, from the first sample. Carriers are in cycles a symbol.
"""
