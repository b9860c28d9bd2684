from dsuwb.web.components.recording_dialog import recording_bar
from dsuwb.web.page import LINK_SLIDERS, RECEIVER_SLIDERS, Page

PAGE = Page(
    name="recording",
    position=13,
    menu="Recording",
    title="Recording",
    lead="Find a code's signal in samples of your own, and get its bits.",
    panel={"Simulated run": ("draw", *LINK_SLIDERS, "carrier_offset"), "Receivers": RECEIVER_SLIDERS},
    strip=("recording.receivers", "preset"),
    body=recording_bar,
    presents="constellation",
    notes={
        "spectrum": """All users, the noise and any tone together, before any filter. A narrow peak is an
interferer, or at the centre a radio's own offset.""",
        "timing": """How well the code matches from each chip on. Under interference it is how well a window
from there holds the code with any echoes. The star is where the first symbol was found.""",
        "constellation": r"""Outputs $y$ from the later half of the signal. Only $\mathrm{Re}\,y$ decides a
bit, so a receiver may let interference spread up and down.""",
        "sinr": """From the hundred outputs around each symbol, without knowing the bits. It scatters by about
a decibel, and has gaps where the outputs look like noise.""",
    },
)
