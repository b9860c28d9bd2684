import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from dsuwb.link.seeding import seeded_stream

WORDS = st.integers(0, 2**32 - 1)


@given(WORDS, st.tuples(WORDS, WORDS, WORDS))
@example(2**40, (1, 2, 3))
@example(0, (2**32, 0, 0))
def test_a_stream_is_the_one_that_numpy_seeds(seed, key):
    expected = np.random.PCG64(np.random.SeedSequence(seed, spawn_key=key))
    assert seeded_stream(seed, key).bit_generator.state == expected.state
