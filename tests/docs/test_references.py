"""The manual points only at things that exist."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def conformance_rows():
    for line in (ROOT / "docs/conformance.md").read_text().splitlines():
        cells = [cell.strip() for cell in line.strip("|").split("|")]
        if len(cells) == 6 and "`" in cells[3]:
            yield cells


class References(unittest.TestCase):
    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
                with self.subTest(page=page.name, link=f"{target}#{anchor}"):
                    path = page.parent / target if target else page
                    self.assertTrue(path.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(path))

    def test_conformance_lists_each_kind_of_message(self):
        source = (ROOT / "mcptt-core/src/message_kind.cpp").read_text()
        kinds = {name.lower() for name in re.findall(r'case Kind::\w+: return "(.*?)"', source)}
        page = (ROOT / "docs/conformance.md").read_text()
        listed = re.findall(r"^\| ([^|]+) \| [^|]+ \| (?:Served|Refused)[^|]*\|$", page, re.M)
        self.assertGreater(len(kinds), 15)
        self.assertEqual({name.lower() for name in listed}, kinds)

    def test_conformance_rows_name_real_sources_and_tests(self):
        rows = list(conformance_rows())
        self.assertGreater(len(rows), 20)
        for clause, _, _, sources, tests, _ in rows:
            with self.subTest(clause=clause):
                for source in re.findall(r"`(.*?)`", sources):
                    self.assertTrue((ROOT / "iwf" / source).exists() or (ROOT / source).exists())
                cited = re.findall(r"`(.*?)`([^`]*)", tests)
                self.assertTrue(cited)
                for file, phrases in cited:
                    # Long names are broken into adjacent string literals.
                    text = re.sub(r'"\s*\n\s*"', "", (ROOT / "tests" / file).read_text())
                    for phrase in re.findall(r'"(.*?)"', phrases):
                        self.assertTrue(phrase in text, f"{file} has no test with {phrase!r}")
