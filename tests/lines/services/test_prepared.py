import pytest
from django.utils import timezone

from lines.models import Event, PickingLine, Release, Sku
from lines.services import prepared
from lines.services.prepared import Prepared


@Prepared
def skus(centre_id: int, code: str):
    return Sku.objects.filter(code__gte=code, centre=centre_id, size="M").values_list("code")


@Prepared
def releases(wave_id: int):
    return Release.objects.filter(wave=wave_id).select_related("line__centre")


def test_each_call_binds_its_own_values_in_the_querys_order(centre):
    for code, size in (("x", "M"), ("y", "M"), ("z", "L"), ("z'%s", "M")):
        centre.skus.create(code=code, size=size)
    assert skus(centre.pk, "y") == [("y",), ("z'%s",)]
    assert skus(centre.pk, "z'%s") == [("z'%s",)]
    assert skus.first(centre.pk + 1, "a") is None


def test_a_row_and_its_relations_are_as_the_orm_gives_them(released, django_assert_num_queries):
    def values(row):
        return [field.value_to_string(row) for field in row._meta.concrete_fields]

    wanted = Release.objects.select_related("line__centre").get()
    with django_assert_num_queries(1):
        [found] = releases(released.pk)
        assert values(found) == values(wanted)
        assert values(found.line.centre) == values(wanted.line.centre)
    assert (found.released_at, found.layout) == (wanted.released_at, wanted.layout)


def test_an_update_writes_only_the_named_fields_of_its_row(centre, line):
    other = PickingLine.objects.create(centre=centre, code="other", locations=3, pickers=2)
    stored_size = line.locations
    line.pickers, line.locations = 5, 99
    prepared.update(line, "pickers")
    rows = PickingLine.objects.filter(pk__in=[line.pk, other.pk]).order_by("pk")
    assert list(rows.values_list("pickers", "locations")) == [(5, stored_size), (2, 3)]
    with pytest.raises(ValueError, match="lacks one of"):
        prepared.update(line, "pickers", "no_such_field")


def test_an_insert_keeps_times_and_json(wave):
    now, detail = timezone.now(), {"orders": ["Ö1"]}
    prepared.insert(Event(wave=wave, number=7, at=now, kind="task.done", detail=detail))
    assert Event.objects.values_list("number", "at", "detail").get() == (7, now, detail)
