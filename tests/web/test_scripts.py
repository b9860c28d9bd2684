import re
from graphlib import TopologicalSorter

from dsuwb.web.page import site_folder

_IMPORTED = re.compile(r"""(?:from|import)\s*\(?["'](\.[^"']+)["']""")


def test_no_scripts_import_each_other_in_a_circle():
    scripts = {path.resolve() for path in (site_folder() / "assets").rglob("*.mjs")}
    imports = {
        path: {(path.parent / name).resolve() for name in _IMPORTED.findall(path.read_text(encoding="utf-8"))}
        for path in scripts
    }
    order = list(TopologicalSorter(imports).static_order())  # Raises CycleError, which names the circle.
    assert set(order) == scripts
    never_imported = scripts - set().union(*imports.values())
    assert {path.name for path in never_imported} == {"main.mjs", "start.mjs"}
