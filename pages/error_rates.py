from dsuwb.web.page import LINK_SLIDERS, RECEIVER_SLIDERS, USUAL_STRIP, Page

_NOTES = {
    "uncoded": r"""Lines are exact error probabilities and dots counted errors, both after the settling
time; ▽ marks where the errors stop. Point at a curve for its 95% band. Floors in the mean come largely from
a few runs with a poor phase reference.""",
    "coded": r"""Errors in the information bits, after soft Viterbi decoding of $\mathrm{Re}\,y$. Lines are
predicted from each run's SINR and the code's distances, and run high above 10⁻². Dots are counted. SNR is
per channel symbol: $E_b/N_0$ per information bit is 1.76 dB higher.""",
}


def _page(name: str, position: int, menu: str, title: str, lead: str) -> Page:
    panel = {
        "Link": LINK_SLIDERS,
        "Receivers": RECEIVER_SLIDERS,
        "Read-out": ("target_ber", "both_channels", "code"),
    }
    return Page(
        name=name,
        position=position,
        menu=menu,
        title=title,
        lead=lead,
        panel=panel,
        strip=USUAL_STRIP,
        notes=_NOTES,
    )


SNR = _page("snr", 1, "SNR", "Error rate against SNR", "How much signal each receiver needs.")
USERS = _page("users", 2, "Users", "Error rate against users", "How many users each receiver can carry.")
SIR = _page(
    "sir",
    3,
    "Tone",
    "Error rate under a tone",
    "One carrier, 23 MHz off centre. It is strongest at the left.",
)
