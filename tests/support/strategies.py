from hypothesis import strategies as st

from dsuwb.core.settings import Choice, Number
from dsuwb.planning.catalogue import catalogue

NAMES = st.sampled_from(list(catalogue()))
TEXTS = st.one_of(
    st.text(max_size=12),
    st.floats().map(str),
    st.integers(-5, 70).map(str),
    st.sampled_from(["none", "auto", "", "1,2", "rake", "yes", "/etc/passwd", "upload:../x", "1e999"]),
)


def _values(setting):
    if isinstance(setting, Number):
        return (
            st.integers(setting.low, setting.high) if setting.whole else st.floats(setting.low, setting.high)
        )
    return st.sampled_from(list(setting.labels())) if isinstance(setting, Choice) else st.just("1,2")


@st.composite
def overrides(draw):
    """Values that are each valid, though perhaps not together."""
    names = draw(st.lists(NAMES.filter(lambda name: name != "channel_file"), max_size=6))
    return {name: catalogue()[name].parse(draw(_values(catalogue()[name]))) for name in names}
