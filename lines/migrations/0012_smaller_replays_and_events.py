from typing import Any

from django.db import migrations, models

from lines.models.replays import pack


def pack_replays(apps: Any, editor: Any) -> None:
    simulations = apps.get_model("lines", "Simulation").objects.using(editor.connection.alias)
    for pk in list(simulations.values_list("pk", flat=True)):
        row = simulations.filter(pk=pk)
        # Emptied as well, since PostgreSQL keeps the values of a column that is dropped.
        row.update(packed_replay=pack(row.values_list("replay", flat=True).get()), replay={})


class Migration(migrations.Migration):
    dependencies = [("lines", "0011_backtests")]

    operations = [
        migrations.AddField(
            model_name="simulation",
            name="packed_replay",
            field=models.BinaryField(help_text="See `replays`. Retention removes it.", null=True),
        ),
        migrations.RunPython(pack_replays),
        migrations.RemoveField(model_name="simulation", name="replay"),
        migrations.RemoveIndex(model_name="event", name="events_by_kind"),
        migrations.AddIndex(
            model_name="event", index=models.Index(fields=["wave", "kind"], name="events_by_kind")
        ),
    ]
