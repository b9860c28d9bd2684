"""Users' recordings: from a file to its samples, and from a simulated run to SigMF.

``files`` tells a file's format and hands it to a reader, which returns ``Contents`` without converting a
sample. ``recording`` completes those with the user's answers. Where a file leaves something open, a step
raises a question that one of the answers settles.
"""
