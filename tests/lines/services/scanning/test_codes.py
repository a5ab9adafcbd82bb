import pytest

from lines.services.scanning.codes import check_digits, forms_of, position_of, same_product

# One product, with its UPC-A number 0 42100 00526 4.
FORMS = [
    "042100005264",
    "0042100005264",
    "00042100005264",
    "04252614",
    "]E00042100005264",
    "(01)00042100005264(10)LOT7",
    "]C10100042100005264\x1d10LOT7",
    "]d2010004210000526417271231",
    "https://id.gs1.org/01/00042100005264",
]


@pytest.mark.parametrize("stored", FORMS)
def test_every_form_of_a_products_code_matches_every_other(stored):
    assert [form for form in FORMS if not same_product(stored, form)] == []
    assert {"00042100005264", "00000004252614"} <= set(forms_of(stored))


@pytest.mark.parametrize(
    "other", ["042100005265", "036000291452", "10042100005261", "(01)1", "", "\x1d", "]", "٤٢"]
)
def test_another_product_its_outer_case_or_a_misread_does_not(other):
    assert not same_product(FORMS[0], other)


def test_a_code_of_the_centres_own_matches_as_it_is_written():
    assert same_product("TEE/7", "]C0TEE/7")
    assert not same_product("TEE/7", "TEE/8")
    assert not same_product("", "")


def test_no_two_positions_share_their_check_digits_and_lines_differ():
    digits = check_digits(1)
    assert len(set(digits)) == 500
    assert {len(check) for check in digits[:90]} == {2}
    assert [position_of(1, code) for code in (digits[6], f"check{digits[6]}", "7", "")] == [
        7,
        7,
        None,
        None,
    ]
    assert check_digits(2)[:10] != digits[:10]


def test_printed_labels_stay_true():
    """By `sha256sum`, the least digests of "1 10" to "1 99" are those of these three."""
    assert check_digits(1)[:3] == ("47", "32", "35")
