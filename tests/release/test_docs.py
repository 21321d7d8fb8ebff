"""The manual must be true: its examples run, its links lead somewhere, and its tool reference is complete."""

import doctest
import re
import shutil

import matplotlib as mpl
import pytest
from helpers import ROOT, SAMPLE, command, new_home
from qgis.core import QgsApplication

mpl.use("agg")
PAGES = {path.name: path for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
REFERENCE = PAGES["tools.md"].read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [name for name, path in PAGES.items() if ">>>" in path.read_text(encoding="utf-8")])
def test_python_examples(page):
    names = {"sample": str(SAMPLE / "helsinki.gpkg")}
    failed, tried = doctest.testfile(str(PAGES[page]), module_relative=False, globs=names, encoding="utf-8")
    assert (failed, tried > 0) == (0, True)


def test_the_shell_example(tmp_path):
    environment, plugins = new_home(tmp_path)
    (plugins / "rectilinear_minimax").symlink_to(ROOT)
    (script,) = re.findall(r"```sh\n(.*?)```", REFERENCE, re.DOTALL)
    if shutil.which("qgis_process.bin"):
        script = script.replace("qgis_process", "qgis_process.bin")
    assert "The worst trip is 1,162." in command("bash", "-ec", script, env=environment, cwd=ROOT)


@pytest.mark.parametrize("page", PAGES)
def test_links_and_scripts_exist(page):
    text = PAGES[page].read_text(encoding="utf-8")
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]+)#?([^)]*)\)", text):
        path = PAGES[page].parent / target
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
    assert [script for script in re.findall(r"scripts/[\w.-]+\w", text) if not (ROOT / script).exists()] == []


def table_rows(section):
    """Each name in a table's first column, with the row's other cells."""
    rows = [line.strip("|").split("|") for line in section.splitlines() if line.startswith("| `")]
    return {name: [cell.strip() for cell in cells] for first, *cells in rows for name in re.findall(r"`(\w+)`", first)}


def test_the_reference_matches_the_registered_tools():
    sections = REFERENCE.split("\n## ")
    documented = {match[1]: section for section in sections if (match := re.match(r".*`(minimax:\w+)`", section))}
    tools = QgsApplication.processingRegistry().providerById("minimax").algorithms()
    assert documented.keys() == {tool.id() for tool in tools}
    for tool in tools:
        section = documented[tool.id()]
        rows = {}
        groups = re.search(r"The ([a-z, ]+) parameters", section)
        for group in re.split(", | and ", groups[1]) if groups else []:
            rows |= table_rows(next(each for each in sections if each.lower().startswith(f"{group} parameters")))
        rows |= table_rows(section)
        for name in re.findall(r"without `(\w+)`", section):
            del rows[name]
        assert section.startswith(tool.displayName())
        assert rows.keys() == {each.name() for each in (*tool.parameterDefinitions(), *tool.outputDefinitions())}
        for parameter in tool.parameterDefinitions():
            if parameter.type() in ("number", "enum", "boolean"):
                default = parameter.defaultValue()
                expected = "" if default is None else str(default).lower().removesuffix(".0")
                assert rows[parameter.name()][-1] == expected, parameter.name()
