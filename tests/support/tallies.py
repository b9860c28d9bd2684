from dsuwb.simulation.analysis.tally import Block, Tally


def tally_of(samples, name="x"):
    """Each sample is one run."""
    return tally_of_records([{name: sample} for sample in samples])


def tally_of_records(records):
    block = Block.of(records)
    tally = Tally.starting(block.layout, list(records[0]), len(records))
    for row in block.rows:
        tally = tally.plus(row)
    return tally
