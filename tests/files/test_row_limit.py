"""A table past the limit is refused by counting its rows, and one at the limit is read."""

import re
import zipfile

import openpyxl
import pytest

from weldbench.benchmarks.cases import read_cases
from weldbench.catalogue.registry import MODELS
from weldbench.core.errors import InputError
from weldbench.tables import rows, workbooks

LIMIT = 120
HEADER = ["name", "diameter", "thickness"]
HEADINGS = {
    "header": [HEADER],
    "title and units": [["Route 7"], [], ["rev. 2"], HEADER, ["", "mm", "mm"]],
}


def share_strings(path):
    """Store the text as Excel does, once for the workbook."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet, strings = "xl/worksheets/sheet1.xml", []

    def shared(match):
        strings.append(f"<si>{match[1]}</si>")
        return f't="s"><v>{len(strings) - 1}</v>'

    parts[sheet] = re.sub(r'(?s)t="inlineStr"><is>(.*?)</is>', shared, parts[sheet])
    assert strings
    standard = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    parts["xl/sharedStrings.xml"] = f'<sst xmlns="{standard}">{"".join(strings)}</sst>'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    listed = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", listed)
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)


@pytest.fixture(params=["csv", "xlsx", "xlsx with shared strings"])
def table(request, tmp_path, monkeypatch):
    monkeypatch.setattr(rows, "MOST_ROWS", LIMIT)

    def save(heading, count):
        cases = [["two\nlines", 610, 13.6], ["text", "610", "13.6"]] * count
        lines = [*HEADINGS[heading], *(x for case in cases[:count] for x in (case, [" ", ""]))]
        path = tmp_path / f"t.{request.param.split()[0]}"
        if request.param == "csv":
            path.write_text("".join(",".join(f'"{x}"' for x in line) + "\n" for line in lines))
            return path
        book = openpyxl.Workbook()
        for line in lines:
            book.active.append(line)
        book.save(path)
        if "shared" in request.param:
            share_strings(path)
        return path

    return save


@pytest.mark.parametrize("heading", HEADINGS)
def test_neither_the_heading_nor_a_blank_row_counts(table, heading):
    assert len(read_cases(MODELS["pipeline"], table(heading, LIMIT), {})) == LIMIT


@pytest.mark.parametrize("heading", HEADINGS)
@pytest.mark.parametrize("count", [LIMIT + 1, 3 * LIMIT])
def test_a_longer_table_is_refused_unread(table, heading, count, monkeypatch):
    path, kept, numbered = table(heading, count), [], rows.numbered

    def keeping(lines):
        return numbered(kept.append(line) or line for line in lines)

    monkeypatch.setattr(rows, "numbered", keeping)
    monkeypatch.setattr(workbooks, "numbered", keeping)
    with pytest.raises(InputError, match=rf"{path.name}: it has over 200000 rows; split it"):
        read_cases(MODELS["pipeline"], path, {})
    assert len(kept) <= rows.HEADING_ROWS + 2
