"""The installed package serves the whole dashboard, away from the checkout."""

import ast
import json
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import psutil
import pytest

import dsuwb
from dsuwb.web.components.navigation import GROUPS
from dsuwb.web.page import load_pages
from tests.support import ROOT, eventually
from tests.support.servers import Server

OFFLINE = ("--quiet", "--no-deps", "--no-build-isolation", "--no-index")


def run(*command, cwd):
    subprocess.run(command, cwd=cwd, check=True, capture_output=True)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_serves_every_page(source, tmp_path):
    project, site = tmp_path / "project", tmp_path / "site"
    shutil.copytree(
        ROOT, project, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "dist", "node_modules")
    )
    if source == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", cwd=project)  # By way of the sdist.
        (requirement,) = (project / "dist").glob("*.whl")
    else:
        for command in (
            "init",
            "add .",
            "-c user.name=test -c user.email=test@example.invalid commit --no-gpg-sign -m test",
        ):
            run("git", *command.split(), cwd=project)
        requirement = f"git+{project.as_uri()}"
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        *OFFLINE,
        "--target",
        str(site),
        str(requirement),
        cwd=tmp_path,
    )
    shutil.rmtree(project)
    assert {path.name.partition("-")[0] for path in site.iterdir()} == {"bin", "dsuwb"}
    assert (site / f"dsuwb-{dsuwb.__version__}.dist-info").is_dir()
    assert len(list(site.glob("dsuwb/_site/pages/*.py"))) == len(list(ROOT.glob("pages/*.py")))
    (site / "dsuwb" / "_site" / "assets" / "installed.css").write_text("/* Only this copy has it. */")

    with Server(
        command=[sys.executable, str(site / "bin" / "dsuwb")], cwd=tmp_path, PYTHONPATH=site
    ) as server:
        assert {own.laddr.ip for own in psutil.Process(server.process.pid).net_connections()} == {"127.0.0.1"}
        assert b"installed.css" in server.fetch("")
        for asset in (ROOT / "assets").rglob("*.*"):
            assert server.fetch(asset.relative_to(ROOT).as_posix()) == asset.read_bytes()
        pages = re.findall(r'"data-page":\s*"([\w-]+)"', server.fetch("_dash-layout").decode())
        assert set(pages) == set().union(*GROUPS.values())

        def poll(page, query="", running=False):
            return json.loads(
                server.fetch("api/live", {"viewer": "test", "page": page, "query": query, "running": running})
            )

        assert all(poll(page)["title"] != "No such page" for page in load_pages())
        assert eventually(lambda: poll("complexity", running=True)["parts"].get("cards"))


def test_every_library_that_we_import_is_declared_with_a_lower_bound():
    """.ci/check-lowest runs the tests at those bounds."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["cluster"]
    bounded = {re.sub(r"(\[.*\])?>=.*", "", requirement) for requirement in declared}
    imported = set()
    for path in [*ROOT.glob("dsuwb/**/*.py"), *ROOT.glob("pages/*.py")]:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    providers = packages_distributions()
    libraries = imported - set(sys.stdlib_module_names) - {"dsuwb", "_typeshed"}
    libraries -= {"pydantic_core"}  # Pydantic pins its own core exactly.
    libraries |= {"gunicorn"}  # It is run, and not imported.
    assert {providers.get(name, [name])[0].lower().replace("_", "-") for name in libraries} == bounded
