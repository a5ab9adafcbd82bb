import django.db.models.deletion
import django.db.models.expressions
from django.db import migrations, models

import lines.models.webhooks


class Migration(migrations.Migration):
    dependencies = [
        ("lines", "0004_fill_picking_modes"),
    ]

    operations = [
        migrations.RenameField("task", "picks", "listed_picks"),
        migrations.AlterField(
            "task", "shorts", models.JSONField(blank=True, db_column="shorts", default=list)
        ),
        migrations.RenameField("task", "shorts", "reported_shorts"),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("at", models.DateTimeField()),
                (
                    "kind",
                    models.CharField(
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
                (
                    "by",
                    models.CharField(
                        blank=True, help_text="The user who made the change.", max_length=150
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=200)),
                ("detail", models.JSONField(blank=True, default=dict)),
            ],
        ),
        migrations.CreateModel(
            name="Pick",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("order", models.CharField(max_length=100)),
                ("sku", models.CharField(max_length=100)),
                ("position", models.PositiveSmallIntegerField()),
                ("quantity", models.PositiveIntegerField()),
                ("taken", models.PositiveIntegerField(blank=True, null=True)),
                ("reopened", models.PositiveIntegerField(db_default=0, default=0)),
                ("cancelled", models.BooleanField(db_default=False, default=False)),
                (
                    "changed",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="Its order was sent after the release.",
                    ),
                ),
                ("picker", models.CharField(blank=True, db_default="", default="", max_length=150)),
                ("at", models.DateTimeField(blank=True, null=True)),
            ],
        ),
        migrations.RemoveConstraint(
            model_name="task",
            name="task_state_is_whole",
        ),
        migrations.AddField(
            model_name="picker",
            name="away",
            field=models.BooleanField(
                default=False, help_text="They stopped, or handed their task over."
            ),
        ),
        migrations.AddField(
            model_name="picker",
            name="key",
            field=models.CharField(default="", help_text="See `key_of`.", max_length=450),
        ),
        migrations.AddField(
            model_name="release",
            name="last_event",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="release",
            name="layout",
            field=models.JSONField(default=list, help_text="The plan's, as the line stands."),
        ),
        migrations.AddField(
            model_name="release",
            name="remainder",
            field=models.ForeignKey(
                blank=True,
                help_text="The wave that was made of what this one left.",
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="lines.wave",
            ),
        ),
        migrations.AddField(
            model_name="release",
            name="revision",
            field=models.PositiveIntegerField(
                default=0, help_text="Goes up whenever the pending tasks are sequenced again."
            ),
        ),
        migrations.AddField(
            model_name="release",
            name="stock_outs",
            field=models.JSONField(
                blank=True, default=list, help_text="The SKUs that have run out."
            ),
        ),
        migrations.AddField(
            model_name="release",
            name="urgent",
            field=models.JSONField(
                blank=True, default=list, help_text="The tasks to give out first."
            ),
        ),
        migrations.AddField(
            model_name="task",
            name="devices",
            field=models.JSONField(blank=True, default=list, help_text="Those that asked for it."),
        ),
        migrations.AddField(
            model_name="task",
            name="hurried_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="task",
            name="rank",
            field=models.PositiveIntegerField(
                default=0, help_text="Its place when last sequenced."
            ),
        ),
        migrations.AddField(
            model_name="task",
            name="set_aside_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="task",
            name="set_aside_reason",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="task",
            name="start",
            field=models.PositiveSmallIntegerField(
                default=1, help_text="Its planned first position."
            ),
        ),
        migrations.AddField(
            model_name="wave",
            name="closed_early",
            field=models.BooleanField(default=False, help_text="It was closed before its end."),
        ),
        migrations.AddField(
            model_name="webhook",
            name="events",
            field=models.JSONField(default=lines.models.webhooks.usual_events),
        ),
        migrations.AlterField(
            model_name="release",
            name="pool",
            field=models.BinaryField(
                help_text="A bit for each task, set while it is ready to go: saves reading every task."
            ),
        ),
        migrations.AlterField(
            model_name="task",
            name="number",
            field=models.PositiveIntegerField(
                help_text="Its place in the plan's sequence, from 1. Tasks made later follow on."
            ),
        ),
        migrations.AlterField(
            model_name="task",
            name="reported_shorts",
            field=models.JSONField(
                blank=True,
                db_column="shorts",
                default=list,
                help_text="As sent on completing it, to tell a repeat from a different report.",
            ),
        ),
        migrations.AlterField(
            model_name="task",
            name="state",
            field=models.CharField(
                choices=[
                    ("pending", "Pending"),
                    ("active", "Active"),
                    ("done", "Done"),
                    ("cancelled", "Cancelled"),
                ],
                default="pending",
                max_length=20,
            ),
        ),
        migrations.AlterField(
            model_name="webhook",
            name="url",
            field=models.CharField(
                help_text="Gets a POST for each of the events below.",
                max_length=500,
                validators=[lines.models.webhooks.validate_webhook_url],
                verbose_name="URL",
            ),
        ),
        migrations.AddConstraint(
            model_name="task",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("completed_at", None), ("picker", None), ("state", "pending")),
                    models.Q(
                        ("completed_at", None), ("picker__isnull", False), ("state", "active")
                    ),
                    models.Q(("completed_at__isnull", False), ("state__in", ["done", "cancelled"])),
                    _connector="OR",
                ),
                name="task_state_is_whole",
            ),
        ),
        migrations.AddConstraint(
            model_name="task",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("picker", None), ("started_at", None)),
                    models.Q(("picker__isnull", False), ("started_at__isnull", False)),
                    _connector="OR",
                ),
                name="task_starts_with_its_picker",
            ),
        ),
        migrations.AddField(
            model_name="event",
            name="wave",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="events",
                to="lines.wave",
            ),
        ),
        migrations.AddField(
            model_name="pick",
            name="task",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="picks", to="lines.task"
            ),
        ),
        migrations.AddConstraint(
            model_name="event",
            constraint=models.UniqueConstraint(
                fields=("wave", "number"), name="event_once_in_a_wave"
            ),
        ),
        migrations.AddConstraint(
            model_name="pick",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("reopened", 0), ("taken", None)),
                    models.Q(
                        (
                            "quantity__gte",
                            django.db.models.expressions.CombinedExpression(
                                models.F("taken"), "+", models.F("reopened")
                            ),
                        ),
                        ("taken__isnull", False),
                    ),
                    _connector="OR",
                ),
                name="pick_adds_up",
            ),
        ),
    ]
