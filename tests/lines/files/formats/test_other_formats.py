"""Printed lists, markup saved as a workbook, and workbooks as other programs leave them."""

import io
import zipfile

import openpyxl
import pytest
import xlsxwriter

from tests.lines.files.samples import LINES, ROWS, edited, lines, read, refusal, saved, workbook

SHEET = "xl/worksheets/sheet1.xml"
PAGE = """<!DOCTYPE html><style>td {color: red}</style><h1>Wave 3</h1><table>
<tr><th>order<th colspan=2>sku<th>quantity
<tr><td rowspan="2"><b>B1</b><td>007<td><td>3<tr><td>1E5&nbsp;<td><td>1200</table>
<table><tr><td>B2</td><td>007</td><td></td><td>5</td></tr></table>"""
XML = """<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Styles><Style ss:ID="z"><NumberFormat ss:Format="000"/></Style></Styles>
<Worksheet ss:Name="S"><Table>{}</Table></Worksheet></Workbook>""".format(
    "".join(
        f'<Row><Cell><Data ss:Type="String">{order}</Data><Comment><Data>x</Data></Comment></Cell>'
        f'<Cell ss:Index="3" ss:StyleID="z">'
        f'<Data ss:Type="{"Number" if sku == "007" else "String"}">'
        f'{sku.lstrip("0")}</Data></Cell><Cell><Data ss:Type="Number">{units}</Data></Cell></Row>'
        for order, sku, units in ROWS
    )
)
FRAMED = """Open deliveries      page 1
--------------------
|Order|Material| Qty|
|------------------|
|B1   |007     |   3|
|B1   |1E5     |1200|
--------------------
Open deliveries      page 2
--------------------
|Order|Material| Qty|
|B2   |007     |   5|
|*    |        |1208|
--------------------"""
RULED = """Order  Item code  Name         Qty
-----  ---------  ----------  ----
B1     007        Hat, red       3
B1     1E5        Long  belt  1200
B2     007        Hat, red       5

(3 rows affected)"""
TEXTS = {
    "html": PAGE,
    "html in a code page": ('<meta charset="windows-1251">Москва' + PAGE).encode("cp1251"),
    "web archive": 'MIME-Version: 1.0\nContent-Type: text/html; charset="utf-8"\n\n' + PAGE,
    "xml": XML,
    "framed": FRAMED,
    "boxed": FRAMED.replace("|", "\u2502").replace("-", "\u2500"),
    "ruled": RULED,
    "ruled csv": "order,sku,qty\n-----,---,---\nB1,007,3\nB1,1E5,1200\nB2,007,5",
}


@pytest.mark.parametrize("form", TEXTS)
def test_a_table_is_read_from_print_and_markup(form):
    assert lines(TEXTS[form]) == LINES


@pytest.mark.parametrize(
    "text",
    [
        XML.replace("<Workbook", '<!DOCTYPE w [<!ENTITY e "5">]><Workbook'),
        XML.replace('ss:Index="3"', 'ss:Index="999999999"'),
        XML.replace("<Row>", '<Row ss:Index="999999999">'),
        "<table><tr>" + '<td colspan="999999">x' * 99,
    ],
)
def test_markup_cannot_swell(text):
    assert any(word in str(refusal(text)) for word in ("damaged", "more than Pickweb reads"))


def test_what_a_document_server_adds_does_no_harm():
    file = io.BytesIO(workbook(S=ROWS))
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("[trash]/0001.dat", b"\xff" * 4 + bytes(200))
    assert lines(file.getvalue()) == LINES


def test_an_encrypted_package_is_not_called_damaged():
    data = b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le")
    assert "has a password" in str(refusal(data))


def test_an_error_cell_elsewhere_changes_nothing():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([(*ROWS[0], "note"), ("B1", "A\r", 3)]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("D2", "=NA()", None, "#N/A")
    usual = b"schemas.openxmlformats.org/spreadsheetml/2006/main"
    data = edited(
        file.getvalue(), "xl/styles.xml", lambda x: x.replace(b"</fills>", b"<fill/></fills>")
    )
    for part in (SHEET, "xl/workbook.xml", "xl/sharedStrings.xml"):
        data = edited(
            data, part, lambda x: x.replace(usual, b"purl.oclc.org/ooxml/spreadsheetml/main")
        )
    assert lines(data) == [("B1", "A", 3)]


@pytest.mark.parametrize(("form", "code"), [("00000", "00123"), ("0000;@", "0123"), ("0", "123")])
def test_a_padded_number_keeps_its_zeros_however_it_is_stored(form, code):
    book = openpyxl.load_workbook(io.BytesIO(workbook(S=[ROWS[0], ("B1", 123, 3)])))
    book["S"]["B2"].number_format = form
    data = edited(saved(book), SHEET, lambda xml: xml.replace(b">123<", b">123.0<"))
    assert read(data).demand.skus == (code,)
