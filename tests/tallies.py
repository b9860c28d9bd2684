from dsuwb.analysis.tally import Block, Tally


def tally_of(samples, name="x"):
    """Each sample is one run."""
    block = Block.of([{name: sample} for sample in samples])
    tally = Tally.starting(block.layout, [name], len(samples))
    for row in block.rows:
        tally = tally.plus(row)
    return tally
