"""The standard exports of common systems, whose headers mean something of their own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class System:
    """Headers are alternatives, likeliest first, and `A+B` joins two.

    A file is this system's if it has one of `marks`, an `order` and a `sku`. `not_stock` gives,
    for a header, the values that mark a line as nothing to pick.
    """

    name: str
    marks: tuple[str, ...]
    order: tuple[str, ...]
    sku: tuple[str, ...]
    quantity: tuple[str, ...]
    not_stock: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


SYSTEMS = (
    System(
        "Shopify",
        marks=("Lineitem sku", "Line: SKU"),
        order=("Name",),
        sku=("Lineitem sku", "Line: SKU"),
        quantity=("Lineitem quantity", "Line: Quantity"),
        not_stock={"Lineitem requires shipping": ("false",)},
    ),
    System(
        "WooCommerce",
        marks=("Quantity (- Refund)", "Item Cost"),
        order=("Order Number", "Order ID"),
        sku=("SKU",),
        quantity=("Quantity (- Refund)",),
    ),
    System(
        "Amazon",
        marks=("order-item-id", "amazon-order-id", "quantity-purchased"),
        order=("order-id", "amazon-order-id"),
        sku=("sku",),
        quantity=("quantity-to-ship", "quantity-purchased"),
    ),
    System(
        "Odoo",
        marks=(
            *("Order Lines/Quantity", "order_line/product_uom_qty"),
            *("Operations/Demand", "Stock Moves/Demand"),
        ),
        order=("Order Reference", "name", "Reference"),
        sku=(
            *("Order Lines/Product/Internal Reference", "Order Lines/Product"),
            *("order_line/product_id/default_code", "order_line/product_id"),
            *("Operations/Product", "Stock Moves/Product"),
        ),
        quantity=(
            *("Order Lines/Quantity", "order_line/product_uom_qty"),
            *("Operations/Demand", "Stock Moves/Demand"),
        ),
    ),
    System(
        "ERPNext",
        marks=("Item Code (Items)", "Item Code (Sales Order Item)"),
        order=("ID",),
        sku=("Item Code (Items)", "Item Code (Sales Order Item)"),
        quantity=("Quantity (Items)", "Qty (Items)", "Quantity (Sales Order Item)"),
    ),
    System(
        "SAP",
        marks=("VBELN", "Sales Document", "Verkaufsbeleg", "Delivery quantity", "Ship-to party"),
        order=("VBELN", "Delivery", "Lieferung", "Sales Document", "Verkaufsbeleg"),
        sku=("MATNR", "Material", "Article"),
        quantity=("LFIMG", "KWMENG", "Delivery quantity", "Order Quantity"),
    ),
    System(
        "Business Central",
        marks=(
            *("Sell-to Customer No.", "Variant Code", "Location Code", "Unit of Measure Code"),
            *("Document Type", "Outstanding Quantity", "Qty. to Ship"),
        ),
        order=("Document No.", "Source No."),
        sku=("Item No.+Variant Code", "No.+Variant Code", "Item No.", "No."),
        quantity=("Quantity",),
        not_stock={"Type": ("G/L Account", "Resource", "Fixed Asset", "Charge (Item)", "Comment")},
    ),
    System(
        "NetSuite",
        marks=("Internal ID", "Quantity Committed", "Quantity Fulfilled/Received", "tranid"),
        order=("Document Number", "tranid", "Number"),
        sku=("Item",),
        quantity=("Quantity",),
        not_stock={"Item Type": ("Shipping Cost Item", "Sales Tax Item", "Discount", "Service")},
    ),
    System(
        "Syspro",
        marks=("MStockCode",),
        order=("SalesOrder",),
        sku=("MStockCode",),
        quantity=("MOrderQty", "MShipQty"),
    ),
    System(
        "Xero",
        marks=("InventoryItemCode",),
        order=("InvoiceNumber",),
        sku=("InventoryItemCode",),
        quantity=("Quantity",),
    ),
)


def system_of(headers: Sequence[str]) -> tuple[System | None, dict[str, tuple[int, ...]]]:
    """The system that exports these headers, and the columns of each field that it knows."""
    places = {_squeezed(header): column for column, header in reversed(list(enumerate(headers)))}

    def first(alternatives: tuple[str, ...]) -> tuple[int, ...]:
        joins = ([_squeezed(part) for part in named.split("+")] for named in alternatives)
        parts = next((parts for parts in joins if all(map(places.__contains__, parts))), [])
        return tuple(places[part] for part in parts)

    for system in SYSTEMS:
        if first(system.marks) and first(system.order) and first(system.sku):
            found = {name: first(getattr(system, name)) for name in ("order", "sku", "quantity")}
            return system, {name: columns for name, columns in found.items() if columns}
    return None, {}


def _squeezed(header: str) -> str:
    return "".join(header.casefold().split()).strip("*")  # Xero stars the required ones
