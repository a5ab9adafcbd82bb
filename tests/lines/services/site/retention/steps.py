"""Steps that the tests of retention share."""

from django.apps import apps

from lines.services.centres import centres
from lines.services.floor.picking import dispatch
from lines.services.floor.picks import Short
from lines.services.floor.supervision import changes, closing
from lines.services.site.retention import pruning
from tests.factories import take_task


def keep(centre, **days):
    """Set ages, such as `detail=30`."""
    ages = {f"keep_{name}_days": age for name, age in days.items()}
    centres.save_centre(centre, ages, user=None)
    centre.refresh_from_db()


def prune(centre):
    """Prune, and check that the dry run foretold it and that a repeat finds nothing."""
    foretold, counts = pruning.preview(centre), pruning.prune(centre)
    assert counts == foretold
    assert not any(pruning.prune(centre).values())
    return {noun: n for found in counts.values() for noun, n in found.items()}


def pick_in_part(wave, user):
    """Of the usual wave's six units, one is picked, one short, two cancelled and two left open."""
    task = take_task(wave, "Handheld-x")
    dispatch.complete(task, picker="Handheld-x", shorts=[Short(sku="a", order="O3", quantity=1)])
    changes.change_orders(wave, user=user, cancel=["O2"])
    return closing.close_early(wave, user=user, reason="Fire drill")


def everything():
    """Every stored row, by model."""
    return {
        model._meta.label: list(model._base_manager.order_by("pk").values_list())
        for model in apps.get_models()
    }


def tables_naming(name):
    return {label for label, rows in everything().items() if name.lower() in str(rows).lower()}
