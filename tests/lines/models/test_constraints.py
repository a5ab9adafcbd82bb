"""What the database itself refuses, should a service ever let it through."""

from contextlib import contextmanager

import pytest
from django.db import IntegrityError, transaction
from django.utils import timezone

from lines.models import (
    AdjacencyRule,
    IdempotentAnswer,
    Membership,
    Order,
    OrderLine,
    Picker,
    PickingLine,
    Plan,
    Release,
    Sku,
    Task,
    Wave,
)
from lines.services.floor import releases
from lines.services.floor.picking import dispatch
from tests.factories import make_wave, take_task


@contextmanager
def refused():
    with pytest.raises(IntegrityError), transaction.atomic():
        yield


def store_twin(row, **changes):
    row.pk = None
    for name, value in changes.items():
        setattr(row, name, value)
    type(row).objects.bulk_create([row])


@pytest.fixture
def task(plan, planner):
    IdempotentAnswer.objects.create(user=planner, key="key")
    return take_task(releases.release(plan, user=planner).wave, picker="P1")


@pytest.mark.parametrize(
    "model",
    [AdjacencyRule, IdempotentAnswer, Membership, OrderLine, Picker, PickingLine, Sku, Wave],
)
def test_nothing_is_stored_twice_under_one_name(task, model):
    with refused():
        store_twin(model.objects.first())


@pytest.mark.parametrize("changes", [{"code": "other"}, {"place": 9}])
def test_an_order_has_its_code_and_its_place_to_itself(wave, changes):
    with refused():
        store_twin(Order.objects.first(), **changes)


@pytest.mark.parametrize(
    ("model", "changes"),
    [
        (OrderLine, {"quantity": 0}),
        (PickingLine, {"locations": 0}),
        (PickingLine, {"pickers": 0}),
        (AdjacencyRule, {"separation": 1}),
        (Membership, {"role": "owner"}),
        (Plan, {"lower_bound": 2}),
    ],
)
def test_a_value_out_of_range_is_refused(plan, people, model, changes):
    with refused():
        model.objects.update(**changes)


def test_a_picker_has_one_open_task(task):
    other = Task.objects.filter(number=3)
    taken = {"state": "active", "picker": task.picker, "started_at": timezone.now()}
    with refused():
        other.update(**taken)
    dispatch.complete(task, picker="P1")
    assert other.update(**taken) == 1


def test_a_task_stands_once_in_its_release(task):
    with refused():
        store_twin(Task.objects.get(number=3))


@pytest.mark.parametrize(
    "changes", [{"picker": None}, {"state": "pending"}, {"state": "done"}, {"state": "lost"}]
)
def test_a_tasks_state_agrees_with_its_picker_and_times(task, changes):
    with refused():
        Task.objects.filter(pk=task.pk).update(**changes)


def test_a_line_has_one_open_release_and_a_wave_one_ever(task, line):
    other = make_wave(line)
    with refused():
        store_twin(Release.objects.get(), wave=other)
    Release.objects.update(closed_at=timezone.now())
    with refused():
        store_twin(Release.objects.get(), closed_at=None)
    store_twin(Release.objects.get(), wave=other, closed_at=None)
