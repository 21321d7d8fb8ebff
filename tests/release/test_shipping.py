"""The zip, and the four ways to install, each tried from outside the checkout."""

import ast
import configparser
import json
import re
import shutil
import sys
import zipfile
from pathlib import Path

import pytest
import tomllib
from helpers import CASES, ROOT, command, new_home

NAME = "rectilinear_minimax"
QGIS_PROCESS = shutil.which("qgis_process.bin") or shutil.which("qgis_process")
MAIN_JOB = f"""
import importlib.resources, importlib.util, geopandas
from rectilinear_minimax.geo import locate_facility
demand, region = (geopandas.read_file(r"{CASES}/problem1_" + name + ".geojson") for name in ("demand", "region"))
result = locate_facility(demand, obstacles=region.to_crs(4326), grid_bearing=0, report=True)
print(importlib.util.find_spec("qgis"), round(result.cost, 4), "<svg" in result.report)
assert (importlib.resources.files("rectilinear_minimax") / "py.typed").is_file()
assert not importlib.util.find_spec("rectilinear_minimax.tests")
"""
READ_HELP = """
import pathlib, sys, headless, help_pages
headless.ROOT = pathlib.Path(sys.argv[1])
headless.start_qgis()
print(len(help_pages.checked(headless.ROOT)))
"""


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    return zipfile.ZipFile(
        command(sys.executable, ROOT / "scripts/build_zip.py", tmp_path_factory.mktemp("dist")).strip()
    )


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a repository of its own, so that what is not committed yet is tested too."""
    folder = tmp_path_factory.mktemp("source") / "any-name"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".git"))
    identity = ["-c", "user.name=Rectilinear Minimax contributors", "-c", "user.email=contributors@example.org"]
    for words in (["init", "-q"], ["add", "-A"], [*identity, "commit", "-qm", "Snapshot"]):
        command("git", *words, cwd=folder)
    return folder


def test_the_zip_has_only_what_the_plugin_repository_allows(archive):
    paths = [Path(name) for name in archive.namelist()]
    assert {path.parts[0] for path in paths} == {NAME}
    assert {"LICENSE", "metadata.txt", "__init__.py"} <= {path.name for path in paths if len(path.parts) == 2}
    assert not [
        path for path in paths if any(part.startswith(".") or part in ("tests", "__pycache__") for part in path.parts)
    ]
    assert {path.suffix for path in paths} <= {
        "",
        ".py",
        ".txt",
        ".md",
        ".svg",
        ".html",
        ".model3",
        ".gpkg",
        ".qgs",
        ".png",
    }
    assert not [entry for entry in archive.infolist() if entry.external_attr >> 16 & 0o111]
    # The repository takes 25 MB. The code, sample and manual need under a tenth of that, so more means a stray file.
    assert Path(archive.filename).stat().st_size < 2e6


def test_the_metadata_is_complete(archive):
    parser = configparser.ConfigParser()
    parser.read_string(archive.read(f"{NAME}/metadata.txt").decode())
    metadata = dict(parser["general"])
    required = [
        "name",
        "qgisminimumversion",
        "description",
        "about",
        "version",
        "email",
        "repository",
        "tracker",
        "homepage",
        "tags",
    ]
    assert all(metadata[key] for key in required)
    assert (metadata["author"], metadata["qgismaximumversion"]) == ("Rectilinear Minimax contributors", "4.99")
    assert metadata["version"] == tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert f"{NAME}/{metadata['icon']}" in archive.namelist()


def test_bandit_finds_nothing(archive, tmp_path):
    archive.extractall(tmp_path)
    report = json.loads(command(sys.executable, "-m", "bandit", "-q", "-r", "-f", "json", "--exit-zero", tmp_path))
    assert (report["results"], report["errors"]) == ([], [])
    assert report["metrics"]["_totals"]["loc"] > 1000


def imports(source):
    for node in ast.walk(ast.parse(source, feature_version=(3, 9))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_the_core_imports_no_qgis_and_the_plugin_no_pyproj(archive):
    for name in (name for name in archive.namelist() if name.endswith(".py")):
        allowed = {"numpy"} if "/core/" in name else {"numpy", "qgis", "osgeo"}
        assert set(imports(archive.read(name))) - sys.stdlib_module_names <= allowed, name


@pytest.mark.parametrize("way", ["zip", "clone"])
def test_installing_in_qgis(way, archive, repository, tmp_path):
    environment, plugins = new_home(tmp_path)
    if way == "zip":
        archive.extractall(plugins)
    else:
        command("git", "clone", "-q", repository, cwd=plugins)
    command(QGIS_PROCESS, "plugins", "enable", NAME if way == "zip" else repository.name, env=environment)
    arguments = [
        f"INPUT={CASES}/problem1_demand.geojson",
        f"OBSTACLES={CASES}/problem1_region.geojson",
        "SITES=sites.gpkg",
    ]
    output = command(QGIS_PROCESS, "run", "minimax:locatefacility", "--", *arguments, env=environment, cwd=tmp_path)
    assert float(re.search(r"COST:\s+(\S+)", output)[1]) == pytest.approx(555 / 11)
    assert (tmp_path / "sites.gpkg").exists()
    (installed,) = plugins.iterdir()
    scripts = {"PYTHONPATH": f"{ROOT / 'scripts'}:{ROOT / 'tests'}"}
    assert command(sys.executable, "-c", READ_HELP, installed, env=environment | scripts, cwd=tmp_path).strip() == "12"


@pytest.mark.pip
@pytest.mark.parametrize("way", ["wheel", "git"])
def test_installing_with_pip_beside_the_newest_libraries(way, repository, tmp_path):
    command(sys.executable, "-m", "venv", tmp_path / "venv")
    python, source = tmp_path / "venv/bin/python", f"git+{repository.as_uri()}"
    if way == "wheel":
        command(python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, repository)
        (source,) = tmp_path.glob("*.whl")
    command(python, "-m", "pip", "install", "--no-compile", source)
    assert command(python, "-I", "-W", "error::UserWarning", "-c", MAIN_JOB, cwd=tmp_path).split() == [
        "None",
        "50.4545",
        "True",
    ]


def test_the_demo_leaves_the_users_profile_alone(tmp_path):
    (home := tmp_path / "home").mkdir()
    output = command(
        "bash",
        ROOT / "scripts/demo.sh",
        cwd=tmp_path,
        env={"HOME": str(home), "PATH": "/usr/bin:/bin", "LANG": "C.UTF-8"},
    )
    assert "The worst trip is 1,162.71 m" in output
    assert {path.name for path in (tmp_path / "demo-output").iterdir()} >= {
        "sites.gpkg",
        "segments.gpkg",
        "map.png",
        "report.html",
    }
    assert list(home.iterdir()) == []
