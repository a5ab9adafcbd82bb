from typing import Any

from django.db import migrations, models


def count_tasks(apps: Any, editor: Any) -> None:
    releases = apps.get_model("lines", "Release").objects.using(editor.connection.alias)
    for release in list(releases.exclude(closed_at=None).only("pk")):
        releases.filter(pk=release.pk).update(
            final_tasks=release.tasks.count(), final_done=release.tasks.filter(state="done").count()
        )


class Migration(migrations.Migration):
    dependencies = [
        ("lines", "0013_retention"),
    ]

    operations = [
        migrations.AddField(
            model_name="release",
            name="final_done",
            field=models.PositiveIntegerField(blank=True, help_text="The done ones.", null=True),
        ),
        migrations.AddField(
            model_name="release",
            name="final_tasks",
            field=models.PositiveIntegerField(
                blank=True,
                help_text="Its tasks, counted afresh at each change once it is closed.",
                null=True,
            ),
        ),
        migrations.RunPython(count_tasks, migrations.RunPython.noop),
    ]
