"""Users' recordings: from a file to chip-rate samples, and from a simulated run to SigMF.

``files`` tells a file's format and hands it to a reader, which returns ``Contents`` without converting a
sample. ``recording`` completes those with the user's ``Answers``, and ``chip_rate`` brings the samples to one
a chip. Where a file leaves something open, a step raises a question that one of the answers settles.
"""
