"""Labels, blocks, widths, pins and two more times; and `pairs` becomes a `batch` of 2."""

import django.core.validators
from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor as Editor

WITH_A_MODE = ("pickingline", "plan", "release")


def count_pairs_as_two(apps: Apps, editor: Editor) -> None:
    for name in WITH_A_MODE:
        rows = apps.get_model("lines", name).objects.using(editor.connection.alias)
        rows.filter(pairs=True).update(batch=2)
    editor.connection.check_constraints()  # PostgreSQL alters no table while checks are pending


def count_batches_as_pairs(apps: Apps, editor: Editor) -> None:
    for name in WITH_A_MODE:
        rows = apps.get_model("lines", name).objects.using(editor.connection.alias)
        rows.filter(batch__gt=1).update(pairs=True)
    editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [
        ("lines", "0007_scanning"),
    ]

    operations = [
        *(migrations.RenameField(name, "pair_units", "batch_units") for name in WITH_A_MODE),
        migrations.AddField(
            model_name="allocation",
            name="pins",
            field=models.JSONField(
                blank=True, default=dict, help_text="The position of each pinned SKU."
            ),
        ),
        migrations.AddField(
            model_name="pickingline",
            name="batch",
            field=models.PositiveSmallIntegerField(
                default=1,
                help_text="The most cartons that a picker carries, 1 to 6.",
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(6),
                ],
                verbose_name="orders a walk",
            ),
        ),
        migrations.AlterField(
            model_name="pickingline",
            name="batch_units",
            field=models.PositiveIntegerField(
                blank=True,
                help_text="Empty for no cap.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(1000000000),
                ],
                verbose_name="most units in a batch",
            ),
        ),
        migrations.AddField(
            model_name="pickingline",
            name="blocked",
            field=models.JSONField(
                blank=True, default=list, help_text="Positions that stay empty."
            ),
        ),
        migrations.AddField(
            model_name="pickingline",
            name="labels",
            field=models.JSONField(
                blank=True,
                default=list,
                help_text="What the positions are called, in walking order.",
            ),
        ),
        migrations.AddField(
            model_name="pickingline",
            name="position_metres",
            field=models.FloatField(
                blank=True,
                help_text="With it, distances show in metres and kilometres.",
                null=True,
                verbose_name="length of a position (metres)",
            ),
        ),
        migrations.AddField(
            model_name="pickingline",
            name="sort_seconds",
            field=models.FloatField(
                default=0.0,
                help_text="To put a pick in the right carton, when a picker carries several.",
            ),
        ),
        migrations.AddField(
            model_name="pickingline",
            name="unit_seconds",
            field=models.FloatField(default=0.0, help_text="Added to a pick for each unit taken."),
        ),
        migrations.AddField(
            model_name="plan",
            name="batch",
            field=models.PositiveSmallIntegerField(default=1),
        ),
        migrations.AddField(
            model_name="release",
            name="batch",
            field=models.PositiveSmallIntegerField(default=1),
        ),
        migrations.AddField(
            model_name="sku",
            name="positions_needed",
            field=models.PositiveSmallIntegerField(
                default=1,
                help_text="The adjacent positions that it fills. It is picked at the first.",
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(500),
                ],
            ),
        ),
        migrations.AddField(
            model_name="wave",
            name="pins",
            field=models.JSONField(
                blank=True, default=dict, help_text="The position of each pinned SKU."
            ),
        ),
        migrations.RunPython(count_pairs_as_two, count_batches_as_pairs),
        *(migrations.RemoveField(name, "pairs") for name in WITH_A_MODE),
    ]
