from dsuwb.web.page import LINK_SLIDERS, RECEIVER_SLIDERS, USUAL_STRIP, Page

_NOTES = {
    "uncoded": r"""Lines are exact error probabilities and dots counted errors, both after the settling
time; ▽ is an upper bound where none occurred. The flat floors of the paper's receivers come largely from
a few runs with a poor channel estimate: try the tuned preset.""",
    "coded": r"""Errors in the information bits, after soft Viterbi decoding of $\mathrm{Re}\,y$. SNR is
per channel symbol: $E_b/N_0$ per information bit is 1.76 dB higher.""",
}


def _page(name: str, position: int, menu: str, title: str, lead: str) -> Page:
    panel = {
        "Link": LINK_SLIDERS,
        "Read-out": ("target_ber", "both_channels", "code"),
        "Receivers": RECEIVER_SLIDERS,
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
