"""Headers that mislead, and the exports of systems that Pickweb knows."""

import pytest

from lines.files import NO_COLUMN
from lines.files.systems import SYSTEMS
from tests.lines.files.samples import lines, read, refusal

WANTED = [("71", "HAT", 2), ("71", "BELT", 3), ("72", "HAT", 4), ("72", "SCARF", 1)]


def table(header, row):
    numbers = (1, 2, 1, 2)
    rows = (
        row.format(o=o, s=s, q=q, n=n, more=q + n)
        for (o, s, q), n in zip(WANTED, numbers, strict=True)
    )
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    ("header", "row", "field", "right"),
    [
        ("Order,Reference,Our SKU,Qty", "{o},PO{o},{s},{q}", "sku", "Our SKU"),
        ("Order,Reference,Goods,Qty", "{o},PO{o},{s},{q}", "sku", "Goods"),
        ("Order,Reference,Supplier Item Code,Qty", "{o},,{s},{q}", "sku", "Supplier Item Code"),
        ("Order,Item No,Product,Qty", "{o},{n}0,{s},{q}", "sku", "Product"),
        ("Order,Item,Goods,Qty", "{o},{n},{s},{q}", "sku", "Goods"),
        ("Order,Variant Code,Item,Qty", "{o},STD,{s},{q}", "sku", "Item"),
        ("Site,Shipment,SKU,Qty", "DC,{o},{s},{q}", "order", "Shipment"),
        ("Branch,Ticket,SKU,Qty", "DC,{o},{s},{q}", "order", "Ticket"),
        ("Branch,Customer,SKU,Qty", "DC,{o},{s},{q}", "order", "Customer"),
        ("Order,SKU,Qty Shipped,Ordered", "{o},{s},{n},{q}", "quantity", "Ordered"),
        ("Order,SKU,Quantity,Open Qty", "{o},{s},{more},{q}", "quantity", "Open Qty"),
        ("Order,SKU,Total Qty,Line Qty", "{o},{s},5,{q}", "quantity", "Line Qty"),
    ],
)
def test_values_that_speak_against_a_header_raise_a_question(header, row, field, right):
    error = refusal(table(header, row))
    assert (error.question.key, f'"{right}"' in str(error)) == (f"columns.{field}", True)
    assert lines(table(header, row), columns={field: right}) == WANTED


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Order,Item,Material,Qty", "{o},{n}0,{s},{q}"),
        ("Order,Item Code,Reference,Qty", "{o},{s},PO{o},{q}"),
        ("Store,Delivery,Material,Qty", "{o},2024-03-0{n},{s},{q}"),
        ("Order,SKU,Qty,Outstanding Qty", "{o},{s},{q},{q}"),
        ("order,sku,quantity,picked,short", "{o},{s},{q},{q},0"),
        ("Bestelling nommer;Voorraadkode;Hoeveelheid", "{o};{s};{q}"),
        ("Filiaal;Artikelcode;Aantal besteld", "{o};{s};{q}"),
        ("N° de commande;Code article;Quantité commandée", "{o};{s};{q}"),
        ("Lieferschein-Nr.;Pos.;Art.-Nr.;Liefermenge", "{o};{n};{s};{q}"),
        ("Nº do pedido;Código do produto;Qtde", "{o};{s};{q}"),
        ("Sucursal;Referencia;Unidades", "{o};{s};{q}"),
    ],
)
def test_a_file_that_leaves_no_doubt_is_read(header, row):
    assert lines(table(header, row)) == WANTED


EXPORTS = {
    "Shopify": ("Name,Lineitem quantity,Lineitem sku,Id,Payment Reference", "{o},{q},{s},9{o},x"),
    "WooCommerce": (
        "Order Number,Item #,SKU,Product Id,Quantity,Quantity (- Refund)",
        "{o},{n},{s},5{n},{more},{q}",
    ),
    "Amazon": (
        "order-id,sku,quantity-purchased,quantity-shipped,quantity-to-ship",
        "{o},{s},{more},{n},{q}",
    ),
    "Odoo": ("name,order_line/product_id,order_line/product_uom_qty", "{o},{s},{q}.0"),
    "ERPNext": ("ID,Customer,ID (Items),Item Code (Items),Quantity (Items)", "{o},C,x{n},{s},{q}"),
    "SAP": ("VBELN,POSNR,MATNR,LFIMG,VRKME", "{o},{n}0,{s},{q},ST"),
    "Business Central": ("Document No.,Type,No.,Variant Code,Quantity", "{o},Item,{s},,{q}"),
    "NetSuite": ("Internal ID,Document Number,Item,Item ID,Quantity", "9{o},{o},{s},{n},{q}"),
    "Syspro": ("SalesOrder,SalesOrderLine,MStockCode,MOrderQty,MShipQty", "{o},{n},{s},{q},{q}"),
    "Xero": ("*InvoiceNumber,Reference,InventoryItemCode,*Quantity", "{o},PO{o},{s},{q}"),
}


@pytest.mark.parametrize("system", [system.name for system in SYSTEMS])
def test_a_standard_export_needs_no_choices(system):
    assert lines(table(*EXPORTS[system])) == WANTED


def test_lines_that_are_nothing_to_pick_are_left_out_with_a_warning():
    reading = read(table(*EXPORTS["Business Central"]) + "\n72,G/L Account,8100,,1\n72,,,,0.5")
    assert list(reading.demand.lines()) == WANTED
    assert [warning[-6:] for warning in reading.warnings] == ["row 6.", "row 7."]


def test_a_variant_beside_its_item_is_not_merged_away():
    text = "Order,Item No,Variant,Qty\n1,TEE,S,1\n1,TEE,M,2\n"
    assert "Item No+Variant" in dict(refusal(text).question.options)


def test_each_row_may_be_one_unit():
    text = "order,sku\nB1,A\nB1,A\nB2,A\n"
    assert NO_COLUMN in dict(refusal(text).question.options)
    assert lines(text, columns={"quantity": NO_COLUMN}) == [("B1", "A", 2), ("B2", "A", 1)]
