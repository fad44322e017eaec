"""The released flags that say how a table is written have their effect, in each command that reads one."""

from __future__ import annotations

import zipfile

from command_line import CommandLineCase

ROWS = "".join(f"{x},{2 * x}\n" for x in range(1, 9))
TABLE = f"x,y\n{ROWS}"
OFFICE = "http://schemas.openxmlformats.org"
RELATION = f"{OFFICE}/officeDocument/2006/relationships"


def sheet_xml(rows: int) -> str:
    header = "".join(f'<c t="inlineStr"><is><t>{name}</t></is></c>' for name in "xy")
    cells = "".join(f"<row><c><v>{x}</v></c><c><v>{2 * x}</v></c></row>" for x in range(1, rows + 1))
    return (f'<worksheet xmlns="{OFFICE}/spreadsheetml/2006/main">'
            f"<sheetData><row>{header}</row>{cells}</sheetData></worksheet>")


def relations_xml(kind: str, targets: list[str]) -> str:
    links = "".join(f'<Relationship Id="r{i}" Type="{RELATION}/{kind}" Target="{t}"/>' for i, t in enumerate(targets))
    return f'<Relationships xmlns="{OFFICE}/package/2006/relationships">{links}</Relationships>'


class ReadingFlags(CommandLineCase):
    def check(self, source: str, rows: int = 8, largest: float = 8, name: str = "x") -> None:
        """Each command must find so many rows, with that largest value in the first column, which is called `name`."""
        with self.subTest(source):
            fit = self.json(f"""fit {source} --form 'a*"{name}"' --save new.blockfit""")
            for result in (fit, self.search(source)):
                first = result["variables"][0]
                self.assertEqual((result["rows"], first["max"], first["column"]), (rows, largest, name))
            predictions = [float(row[-1]) for row in self.predicted(f"new.blockfit {source}") if row[-1]]
            self.assertEqual(len(predictions), rows)
            self.assertAlmostEqual(max(predictions), fit["parameters"]["a"]["value"] * largest)

    def test_sheet(self) -> None:
        with zipfile.ZipFile(self.folder / "book.xlsx", "w") as book:
            book.writestr("_rels/.rels", relations_xml("officeDocument", ["xl/workbook.xml"]))
            book.writestr("xl/_rels/workbook.xml.rels", relations_xml("worksheet", ["long.xml", "short.xml"]))
            book.writestr("xl/workbook.xml",
                          f'<workbook xmlns="{OFFICE}/spreadsheetml/2006/main" xmlns:r="{RELATION}"><sheets>'
                          '<sheet name="Long" sheetId="1" r:id="r0"/><sheet name="Short" sheetId="2" r:id="r1"/>'
                          "</sheets></workbook>")
            book.writestr("xl/long.xml", sheet_xml(12))
            book.writestr("xl/short.xml", sheet_xml(8))
        self.check("book.xlsx", 12, 12)
        self.check("book.xlsx --sheet Short")
        self.check("book.xlsx --sheet 2")

    def test_encoding(self) -> None:
        for encoding, name in (("utf-8", "é"), ("windows-1251", "ж"), ("shift_jis", "圧力")):
            self.write("t.csv", f"{name},y\n{ROWS}", encoding)
            self.check(f"t.csv --encoding {encoding}", name=name)

    def test_delimiter(self) -> None:
        for word, mark in (("comma", ","), ("semicolon", ";"), ("tab", "\t"), ("space", " "), ("@", "@")):
            self.write("t.csv", TABLE.replace(",", mark))
            self.check(f"t.csv --delimiter {word}")

    def test_decimal(self) -> None:
        self.write("t.csv", "x;y\n" + "".join(f"{x},125;{x}\n" for x in range(1, 9)))
        self.check("t.csv --decimal comma", largest=8.125)
        self.check("t.csv --decimal point", largest=8125)

    def test_skip_lines(self) -> None:
        self.write("t.csv", f"p,q\n20,40\n30,60\n{TABLE}")
        self.check("t.csv --skip-lines 3")

    def test_header(self) -> None:
        self.write("t.csv", f"20,40\n{ROWS}")
        self.check("t.csv --header", name="20")
        self.check("t.csv --no-header", 9, 20, "x1")

    def test_units_row(self) -> None:
        self.write("t.csv", f"x,y\n20,40\n{ROWS}")
        self.check("t.csv --units-row")
        self.check("t.csv --no-units-row", 9, 20)

    def test_totals_row(self) -> None:
        self.write("t.csv", f"{TABLE}20,40\n")
        self.check("t.csv --totals-row")
        self.write("t.csv", f"{TABLE}36,72\n")
        self.check("t.csv --no-totals-row", 9, 36)

    def test_missing(self) -> None:
        self.write("t.csv", f"{TABLE}77,3\n-12,5\n")
        self.check("t.csv --missing 77 --missing=-12")
