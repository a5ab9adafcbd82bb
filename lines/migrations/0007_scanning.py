import django.db.models.deletion
from django.db import migrations, models

import lines.models.scanning


class Migration(migrations.Migration):
    dependencies = [
        ("lines", "0006_picks_as_rows"),
    ]

    operations = [
        migrations.AddField(
            model_name="distributioncentre",
            name="badges_required",
            field=models.BooleanField(
                default=False,
                help_text="On the picker's page, only the badge of one of the centre's pickers signs in.",
            ),
        ),
        migrations.AddField(
            model_name="distributioncentre",
            name="last_sticker",
            field=models.PositiveBigIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="pick",
            name="carton",
            field=models.PositiveSmallIntegerField(
                db_default=1,
                default=1,
                help_text="Which of its order's cartons it ended in, from 1.",
            ),
        ),
        migrations.AddField(
            model_name="pickingline",
            name="carton_stickers",
            field=models.BooleanField(
                default=False,
                help_text="The picker's page asks for each carton's sticker. Else Pickweb numbers them.",
            ),
        ),
        migrations.AddField(
            model_name="pickingline",
            name="verification",
            field=models.CharField(
                choices=[
                    ("none", "None"),
                    ("position", "The position's check digits"),
                    ("barcode", "The SKU's barcode"),
                ],
                default="none",
                help_text="What a picker must scan or type to confirm each pick.",
                max_length=20,
            ),
        ),
        migrations.AddField(
            model_name="sku",
            name="barcode",
            field=models.CharField(
                blank=True, help_text="Any one form of it: EAN, UPC or GS1.", max_length=200
            ),
        ),
        migrations.AddField(
            model_name="task",
            name="cartons",
            field=models.JSONField(blank=True, default=list, help_text="See `all_cartons`."),
        ),
        migrations.AlterField(
            model_name="event",
            name="kind",
            field=models.CharField(
                choices=[
                    ("wave.released", "Released"),
                    ("wave.withdrawn", "Release withdrawn"),
                    ("wave.closed_early", "Closed early"),
                    ("wave.closed", "Wave closed"),
                    ("wave.carried_over", "Remainder made a new wave"),
                    ("task.started", "Task given out"),
                    ("task.done", "Task done"),
                    ("task.dropped", "Cancelled task put back"),
                    ("task.returned", "Task returned"),
                    ("task.resumed", "Task sent out again"),
                    ("task.handed_over", "Task handed over"),
                    ("task.corrected", "Shorts corrected"),
                    ("pick.confirmed", "Pick confirmed"),
                    ("pick.undone", "Pick undone"),
                    ("pick.late", "Picked too late, to be put back"),
                    ("pick.wrong_scan", "Wrong scan"),
                    ("carton.started", "Carton started"),
                    ("order.added", "Order added"),
                    ("order.replaced", "Order replaced"),
                    ("order.cancelled", "Order cancelled"),
                    ("order.hurried", "Order hurried"),
                    ("stock.out", "Out of stock"),
                    ("stock.restocked", "Restocked"),
                    ("picker.name_shared", "One name on two devices"),
                ],
                max_length=30,
            ),
        ),
        migrations.CreateModel(
            name="Badge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=150)),
                (
                    "code",
                    models.CharField(
                        default=lines.models.scanning.new_badge_code,
                        help_text="Keep this one and print it, or give the code on their staff card.",
                        max_length=100,
                        verbose_name="badge code",
                    ),
                ),
                (
                    "active",
                    models.BooleanField(default=True, help_text="Only an active badge signs in."),
                ),
                (
                    "centre",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="badges",
                        to="lines.distributioncentre",
                    ),
                ),
            ],
            options={
                "verbose_name": "picker",
                "ordering": ["centre_id", "name"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("centre", "code"), name="badge_once_in_a_centre"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="MixUp",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sku", models.CharField(max_length=100)),
                ("other", models.CharField(max_length=100)),
                ("count", models.PositiveIntegerField(default=0)),
                ("last_at", models.DateTimeField()),
                (
                    "centre",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="mix_ups",
                        to="lines.distributioncentre",
                    ),
                ),
            ],
            options={
                "ordering": ["-count", "pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("centre", "sku", "other"), name="pair_once_in_a_centre"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="StickerInUse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=100)),
                (
                    "centre",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="lines.distributioncentre",
                    ),
                ),
                (
                    "task",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="stickers",
                        to="lines.task",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("centre", "code"), name="sticker_once_in_a_centre"
                    )
                ],
            },
        ),
    ]
