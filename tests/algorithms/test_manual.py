"""The pages that the Help buttons open. test_shipping.py tries them from a zip and a clone."""

import re

import help_pages
import pytest
from helpers import ROOT

from rectilinear_minimax.algorithms.manual import page_of


def test_every_help_button_opens_its_own_page_and_no_link_is_dead():
    assert len(set(help_pages.checked(ROOT))) == 12


@pytest.mark.parametrize("source", ["README.md", *sorted(f"docs/{path.name}" for path in ROOT.glob("docs/*.md"))])
def test_rendering_loses_no_word(source):
    page = (page_of("locatefacility").parents[1] / source).with_suffix(".html").read_text(encoding="utf-8")
    shown = iter(re.findall(r"[A-Za-z]+", help_pages.words(page.partition("</style>")[2])))
    written = re.sub(r"<img .*>|!\[.*?\)|\]\(.*?\)|```\w*", " ", (ROOT / source).read_text(encoding="utf-8"))
    assert [word for word in re.findall(r"[A-Za-z]+", written) if word not in shown][:5] == []
