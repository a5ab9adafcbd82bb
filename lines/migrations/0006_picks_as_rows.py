"""Turn each task's list of picks into rows, and give earlier releases their events."""

from typing import Any

from django.db import migrations
from django.db.models import F

BATCH = 2000


def convert(apps: Any, schema_editor: Any) -> None:
    database = schema_editor.connection.alias
    Release, Task, Pick, Picker, Event = (
        apps.get_model("lines", name) for name in ("Release", "Task", "Pick", "Picker", "Event")
    )
    Task.objects.using(database).update(rank=F("number"))
    for pk in list(Release.objects.using(database).values_list("pk", flat=True)):
        release = Release.objects.using(database).select_related("plan", "released_by").get(pk=pk)
        tasks = list(release.tasks.select_related("picker").order_by("number"))
        picks = [Pick(**fields) for task in tasks for fields in picks_of(task)]
        Pick.objects.using(database).bulk_create(picks, BATCH)
        for start in {task.listed_picks[0][0] for task in tasks}:
            starting = [task.pk for task in tasks if task.listed_picks[0][0] == start]
            release.tasks.filter(pk__in=starting).update(start=start)

        history = sorted(events_of(release, tasks), key=lambda event: event["at"])
        events = [
            Event(wave_id=release.wave_id, number=number, **event)
            for number, event in enumerate(history, start=1)
        ]
        Event.objects.using(database).bulk_create(events, BATCH)
        release.layout, release.last_event = release.plan.document["layout"], len(events)
        release.save(update_fields=["layout", "last_event"])

        pickers = list(release.pickers.all())
        for picker in pickers:
            picker.key = " ".join(picker.name.casefold().split())
        Picker.objects.using(database).bulk_update(pickers, ["key"])
    # PostgreSQL alters no table while checks of its rows are still deferred.
    schema_editor.connection.check_constraints()


def picks_of(task: Any) -> Any:
    missing = {(short["order"], short["sku"]): short["quantity"] for short in task.reported_shorts}
    for position, sku, quantity, order in task.listed_picks:
        pick = {"position": position, "sku": sku, "quantity": quantity, "order": order}
        if task.state == "done":
            taken = quantity - missing.get((order, sku), 0)
            pick |= {"taken": taken, "picker": task.picker.name, "at": task.completed_at}
        yield {"task_id": task.pk, **pick}


def events_of(release: Any, tasks: list[Any]) -> Any:
    by = release.released_by.username if release.released_by else ""
    detail = {"plan": release.plan_id}
    yield {"at": release.released_at, "kind": "wave.released", "by": by, "detail": detail}
    for task in (task for task in tasks if task.picker):
        detail = {"task": task.pk, "picker": task.picker.name, "orders": task.orders}
        yield {"at": task.started_at, "kind": "task.started", "detail": detail}
        if task.completed_at:
            shorts = [
                {name: short[name] for name in ("order", "sku", "quantity")}
                for short in task.reported_shorts
            ]
            yield {
                "at": task.completed_at,
                "kind": "task.done",
                "detail": {**detail, "shorts": shorts},
            }
    if release.closed_at:
        yield {"at": release.closed_at, "kind": "wave.closed"}


class Migration(migrations.Migration):
    dependencies = [("lines", "0005_live_floor")]

    operations = [
        migrations.RunPython(convert),
        migrations.RemoveField("task", "listed_picks"),
    ]
