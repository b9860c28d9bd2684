"""What users store: links, settings files and exported results.

Whatever a released version has written must open in every later one. A changed default needs an entry in
``migrations``. A change that old and new files cannot be told apart by needs a new FORMAT as well.
"""

from ..settings import SettingError, quoted

FORMAT = 1


def check_format(stated: object, what: str) -> None:
    if str(stated).removesuffix(".0") != str(FORMAT):
        raise SettingError(
            f"{what} has format {quoted(stated)}, but this dsuwb reads format {FORMAT}. A newer release may."
        )
