import uuid

import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import lines.models.centres
import lines.models.webhooks


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
        migrations.swappable_dependency(settings.KNOX_TOKEN_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="DistributionCentre",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=100, unique=True)),
                ("name", models.CharField(max_length=200)),
                (
                    "time_zone",
                    models.CharField(
                        default="UTC",
                        help_text="Pages show times in this zone, for instance Africa/Johannesburg.",
                        max_length=64,
                        validators=[lines.models.centres.validate_time_zone],
                    ),
                ),
                (
                    "max_age_days",
                    models.PositiveSmallIntegerField(
                        default=5,
                        help_text="Allocation flags SKUs that would wait longer than this after receipt.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="days to pick a SKU",
                    ),
                ),
                ("column_choices", models.JSONField(blank=True, default=dict, editable=False)),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Order",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=100)),
                ("place", models.PositiveIntegerField(help_text="In the fixed list, from 1.")),
            ],
        ),
        migrations.CreateModel(
            name="Outcome",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("pickers", models.PositiveSmallIntegerField()),
                ("minutes", models.FloatField()),
                ("baseline_minutes", models.FloatField()),
                ("picker_hours_saved", models.FloatField()),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Worker",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=300, unique=True)),
                ("last_seen", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="AuditEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("username", models.CharField(max_length=150, verbose_name="who")),
                ("action", models.CharField(max_length=50)),
                ("subject", models.CharField(max_length=300)),
                ("detail", models.JSONField(blank=True, default=dict)),
                ("at", models.DateTimeField(auto_now_add=True)),
                (
                    "centre",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="events",
                        to="lines.distributioncentre",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="PickingLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=100)),
                (
                    "locations",
                    models.PositiveSmallIntegerField(
                        help_text="How many stand round the loop.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(500),
                        ],
                        verbose_name="positions",
                    ),
                ),
                (
                    "pickers",
                    models.PositiveSmallIntegerField(
                        default=8,
                        help_text="The usual team.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(50),
                        ],
                    ),
                ),
                (
                    "relaxed",
                    models.BooleanField(
                        default=False,
                        help_text="A picker may start an order at the position where the last one ended.",
                        verbose_name="back-to-back picks",
                    ),
                ),
                (
                    "pairs",
                    models.BooleanField(
                        default=False,
                        help_text="Pickers carry two cartons.",
                        verbose_name="two orders a walk",
                    ),
                ),
                (
                    "pair_units",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Empty for no cap.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000000000),
                        ],
                        verbose_name="most units in a pair",
                    ),
                ),
                (
                    "walk_seconds",
                    models.FloatField(
                        default=1.6, help_text="To walk from one position to the next, unhindered."
                    ),
                ),
                (
                    "pick_seconds",
                    models.FloatField(default=9.0, help_text="To pick one order line."),
                ),
                (
                    "carton_seconds",
                    models.FloatField(default=8.0, help_text="To handle a carton once."),
                ),
                (
                    "carton_chance",
                    models.FloatField(
                        default=0.8,
                        help_text="The chance, 0 to 1, of carton handling after a pick.",
                    ),
                ),
                (
                    "variation",
                    models.FloatField(
                        default=0.4,
                        help_text="Standard deviation of a pick's or a carton's time, as a share of its mean.",
                    ),
                ),
                (
                    "speed_spread",
                    models.FloatField(
                        default=0.25,
                        help_text="How much slower the slowest picker may be than the fastest, as a share.",
                    ),
                ),
                (
                    "entry_seconds",
                    models.FloatField(
                        default=15.0, help_text="Between one picker entering and the next."
                    ),
                ),
                (
                    "centre",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="lines",
                        to="lines.distributioncentre",
                    ),
                ),
            ],
            options={
                "ordering": ["centre_id", django.db.models.functions.text.Length("code"), "code"],
            },
        ),
        migrations.CreateModel(
            name="Allocation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reference", models.CharField(max_length=100)),
                (
                    "demand",
                    models.JSONField(help_text="[order, SKU, quantity] for each order line."),
                ),
                ("received", models.JSONField(default=dict, help_text="The day each SKU came in.")),
                ("warnings", models.JSONField(blank=True, default=list)),
                ("results", models.JSONField(blank=True, null=True)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("accepted_at", models.DateTimeField(blank=True, null=True)),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "centre",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="allocations",
                        to="lines.distributioncentre",
                    ),
                ),
                ("lines", models.ManyToManyField(related_name="+", to="lines.pickingline")),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="AdjacencyRule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("attributes", "SKUs that share attributes"),
                            ("colours", "Colours that look alike"),
                            ("group", "A named group of SKUs"),
                        ],
                        default="attributes",
                        max_length=20,
                    ),
                ),
                (
                    "separation",
                    models.PositiveSmallIntegerField(
                        default=2,
                        help_text="In steps round the loop: 2 is never neighbours, 3 leaves two positions between.",
                        validators=[
                            django.core.validators.MinValueValidator(2),
                            django.core.validators.MaxValueValidator(250),
                        ],
                        verbose_name="least separation",
                    ),
                ),
                ("enabled", models.BooleanField(default=True, verbose_name="on")),
                ("attributes", models.JSONField(blank=True, default=list)),
                ("colours", models.JSONField(blank=True, default=list)),
                ("skus", models.JSONField(blank=True, default=list, verbose_name="SKUs")),
                (
                    "centre",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rules",
                        to="lines.distributioncentre",
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty for every line of the centre.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rules",
                        to="lines.pickingline",
                    ),
                ),
            ],
            options={
                "ordering": ["centre_id", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Plan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "digest",
                    models.CharField(
                        help_text="The wave's digest when it was planned.", max_length=64
                    ),
                ),
                ("label", models.CharField(max_length=200)),
                ("document", models.JSONField()),
                ("locations", models.PositiveSmallIntegerField()),
                ("distance", models.PositiveBigIntegerField()),
                ("cycles", models.PositiveIntegerField()),
                ("lower_bound", models.PositiveIntegerField()),
                ("baseline_distance", models.PositiveBigIntegerField()),
                ("baseline_cycles", models.PositiveIntegerField()),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "outcome",
                    models.ForeignKey(
                        blank=True,
                        help_text="From its latest simulation, with the line's usual team if there is one.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="lines.outcome",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.AddField(
            model_name="outcome",
            name="plan",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="outcomes",
                to="lines.plan",
            ),
        ),
        migrations.CreateModel(
            name="Release",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("locations", models.PositiveSmallIntegerField()),
                ("relaxed", models.BooleanField()),
                (
                    "pool",
                    models.BinaryField(
                        help_text="A bit for each task, set while it is pending: saves reading every task."
                    ),
                ),
                (
                    "overridden",
                    models.JSONField(
                        blank=True,
                        default=list,
                        help_text="The rule violations that the planner accepted.",
                    ),
                ),
                ("released_at", models.DateTimeField(auto_now_add=True)),
                ("started_at", models.DateTimeField(blank=True, null=True)),
                ("closed_at", models.DateTimeField(blank=True, null=True)),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="releases",
                        to="lines.pickingline",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="releases",
                        to="lines.plan",
                    ),
                ),
                (
                    "released_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Picker",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=150)),
                (
                    "position",
                    models.PositiveSmallIntegerField(
                        default=0, help_text="Where they last picked; 0 is the entry."
                    ),
                ),
                ("last_seen", models.DateTimeField()),
                (
                    "release",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pickers",
                        to="lines.release",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Simulation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("pickers", models.PositiveSmallIntegerField()),
                ("replications", models.PositiveIntegerField()),
                ("seed", models.PositiveIntegerField()),
                ("times", models.JSONField()),
                ("results", models.JSONField()),
                ("replay", models.JSONField()),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="simulations",
                        to="lines.plan",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.AddField(
            model_name="outcome",
            name="simulation",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="outcomes",
                to="lines.simulation",
            ),
        ),
        migrations.CreateModel(
            name="Sku",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=100)),
                ("description", models.CharField(blank=True, max_length=200)),
                ("style", models.CharField(blank=True, max_length=200)),
                ("colour", models.CharField(blank=True, max_length=200)),
                ("size", models.CharField(blank=True, max_length=200)),
                (
                    "centre",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="skus",
                        to="lines.distributioncentre",
                    ),
                ),
            ],
            options={
                "verbose_name": "SKU",
                "ordering": ["centre_id", "code"],
            },
        ),
        migrations.CreateModel(
            name="OrderLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("quantity", models.PositiveIntegerField()),
                (
                    "order",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="lines",
                        to="lines.order",
                    ),
                ),
                (
                    "sku",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="lines.sku",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Task",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "number",
                    models.PositiveIntegerField(
                        help_text="Its place in the plan's sequence, from 1."
                    ),
                ),
                ("orders", models.JSONField()),
                (
                    "picks",
                    models.JSONField(
                        help_text="[position, SKU, quantity, order] for each order line."
                    ),
                ),
                ("order_count", models.PositiveSmallIntegerField()),
                ("pick_count", models.PositiveIntegerField()),
                ("planned_steps", models.PositiveSmallIntegerField()),
                (
                    "state",
                    models.CharField(
                        choices=[("pending", "Pending"), ("active", "Active"), ("done", "Done")],
                        default="pending",
                        max_length=20,
                    ),
                ),
                (
                    "origin",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Where the picker stood on getting it; 0 is the entry.",
                        null=True,
                    ),
                ),
                (
                    "steps",
                    models.PositiveSmallIntegerField(
                        default=0, help_text="From there to its last pick."
                    ),
                ),
                ("shorts", models.JSONField(blank=True, default=list)),
                ("started_at", models.DateTimeField(blank=True, null=True)),
                ("completed_at", models.DateTimeField(blank=True, null=True)),
                (
                    "picker",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tasks",
                        to="lines.picker",
                    ),
                ),
                (
                    "release",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tasks",
                        to="lines.release",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="TokenLabel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.CharField(max_length=100)),
                (
                    "token",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="label",
                        to=settings.KNOX_TOKEN_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Wave",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reference", models.CharField(max_length=100)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("new", "New"),
                            ("planned", "Planned"),
                            ("picking", "Picking"),
                            ("done", "Done"),
                        ],
                        default="new",
                        max_length=20,
                    ),
                ),
                (
                    "layout",
                    models.JSONField(
                        blank=True, help_text="Today's layout, if one was given.", null=True
                    ),
                ),
                (
                    "digest",
                    models.CharField(
                        help_text="Changes when the orders or layout do.", max_length=64
                    ),
                ),
                ("order_count", models.PositiveIntegerField()),
                ("sku_count", models.PositiveIntegerField()),
                ("pick_count", models.PositiveIntegerField()),
                ("unit_count", models.PositiveBigIntegerField()),
                ("warnings", models.JSONField(blank=True, default=list)),
                (
                    "synthetic",
                    models.BooleanField(default=False, help_text="The orders were generated."),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "allocation",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="waves",
                        to="lines.allocation",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="waves",
                        to="lines.pickingline",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        blank=True,
                        help_text="The released plan, or else the best one for the present orders.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="lines.plan",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("plan", "Planning"),
                            ("simulation", "Simulating"),
                            ("allocation", "Allocating SKUs to lines"),
                            ("advice", "Trying what would help"),
                        ],
                        max_length=20,
                    ),
                ),
                ("options", models.JSONField(default=dict)),
                (
                    "follow_up",
                    models.JSONField(
                        blank=True,
                        default=list,
                        help_text="The steps to queue, one by one, when this run ends.",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("succeeded", "Succeeded"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="queued",
                        max_length=20,
                    ),
                ),
                ("progress", models.FloatField(default=0, help_text="From 0 to 1.")),
                ("attempt", models.PositiveIntegerField(default=0)),
                ("attempts_left", models.PositiveSmallIntegerField(default=3)),
                ("worker", models.CharField(blank=True, max_length=300)),
                ("lease_until", models.DateTimeField(blank=True, null=True)),
                ("cancel_requested", models.BooleanField(default=False)),
                (
                    "failure",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("input", "The input must be changed"),
                            ("crash", "A fault in Pickweb"),
                            ("lost", "Its workers kept vanishing"),
                        ],
                        max_length=20,
                    ),
                ),
                ("error", models.TextField(blank=True)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("started_at", models.DateTimeField(blank=True, null=True)),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
                (
                    "allocation",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="runs",
                        to="lines.allocation",
                    ),
                ),
                (
                    "centre",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="runs",
                        to="lines.distributioncentre",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="runs",
                        to="lines.plan",
                    ),
                ),
                (
                    "requested_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "simulation",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="runs",
                        to="lines.simulation",
                    ),
                ),
                (
                    "wave",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="runs",
                        to="lines.wave",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.AddField(
            model_name="release",
            name="wave",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="release", to="lines.wave"
            ),
        ),
        migrations.AddField(
            model_name="plan",
            name="wave",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="plans", to="lines.wave"
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="wave",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="orders",
                to="lines.wave",
            ),
        ),
        migrations.CreateModel(
            name="Advice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64)),
                ("results", models.JSONField()),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "wave",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="advice",
                        to="lines.wave",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Webhook",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "url",
                    models.CharField(
                        help_text="Gets a POST when a run ends and when a wave closes.",
                        max_length=500,
                        validators=[lines.models.webhooks.validate_webhook_url],
                        verbose_name="URL",
                    ),
                ),
                (
                    "secret",
                    models.CharField(
                        default=lines.models.webhooks.new_secret,
                        help_text="Signs each call. Give it to the receiver.",
                        max_length=100,
                    ),
                ),
                ("enabled", models.BooleanField(default=True, verbose_name="on")),
                (
                    "centre",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="webhooks",
                        to="lines.distributioncentre",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Delivery",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("message_id", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("event", models.CharField(max_length=50)),
                ("payload", models.JSONField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("pending", "Pending"),
                            ("delivered", "Delivered"),
                            ("failed", "Given up"),
                        ],
                        default="pending",
                        max_length=20,
                    ),
                ),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("next_attempt_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("last_result", models.CharField(blank=True, max_length=300)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "webhook",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="deliveries",
                        to="lines.webhook",
                    ),
                ),
            ],
            options={
                "verbose_name": "webhook delivery",
                "verbose_name_plural": "webhook deliveries",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="IdempotentAnswer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=255)),
                ("fingerprint", models.CharField(max_length=64)),
                ("status", models.PositiveSmallIntegerField(default=0)),
                ("body", models.TextField(blank=True)),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("user", "key"), name="key_once_a_user")
                ],
            },
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("administrator", "Administrator"),
                            ("planner", "Planner"),
                            ("viewer", "Viewer"),
                            ("picker", "Picker"),
                        ],
                        default="viewer",
                        help_text="A viewer reads. A picker picks. A planner does both, plans, releases, and edits lines, SKUs and rules. An administrator also manages members and webhooks.",
                        max_length=20,
                    ),
                ),
                (
                    "centre",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to="lines.distributioncentre",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "member",
                "constraints": [
                    models.UniqueConstraint(fields=("centre", "user"), name="one_role_in_a_centre"),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("role__in", ["administrator", "planner", "viewer", "picker"])
                        ),
                        name="known_role",
                    ),
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="pickingline",
            constraint=models.UniqueConstraint(
                fields=("centre", "code"), name="line_code_once_in_a_centre"
            ),
        ),
        migrations.AddConstraint(
            model_name="pickingline",
            constraint=models.CheckConstraint(
                condition=models.Q(("locations__gte", 1), ("pickers__gte", 1)),
                name="line_is_not_empty",
            ),
        ),
        migrations.AddConstraint(
            model_name="adjacencyrule",
            constraint=models.UniqueConstraint(
                fields=("centre", "name"), name="rule_name_once_in_a_centre"
            ),
        ),
        migrations.AddConstraint(
            model_name="adjacencyrule",
            constraint=models.CheckConstraint(
                condition=models.Q(("separation__gte", 2)), name="rule_separates"
            ),
        ),
        migrations.AddConstraint(
            model_name="picker",
            constraint=models.UniqueConstraint(
                fields=("release", "name"), name="picker_once_in_a_release"
            ),
        ),
        migrations.AddConstraint(
            model_name="outcome",
            constraint=models.UniqueConstraint(
                fields=("simulation", "plan"), name="one_outcome_for_a_plan"
            ),
        ),
        migrations.AddConstraint(
            model_name="sku",
            constraint=models.UniqueConstraint(
                fields=("centre", "code"), name="sku_code_once_in_a_centre"
            ),
        ),
        migrations.AddConstraint(
            model_name="orderline",
            constraint=models.UniqueConstraint(
                fields=("order", "sku"), name="sku_once_in_an_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="orderline",
            constraint=models.CheckConstraint(
                condition=models.Q(("quantity__gt", 0)), name="quantity_above_zero"
            ),
        ),
        migrations.AddIndex(
            model_name="task",
            index=models.Index(fields=["release", "state"], name="tasks_by_state"),
        ),
        migrations.AddConstraint(
            model_name="task",
            constraint=models.UniqueConstraint(
                fields=("release", "number"), name="task_once_in_a_release"
            ),
        ),
        migrations.AddConstraint(
            model_name="task",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state", "active")),
                fields=("picker",),
                name="one_open_task_a_picker",
            ),
        ),
        migrations.AddConstraint(
            model_name="task",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("completed_at", None),
                        ("picker", None),
                        ("started_at", None),
                        ("state", "pending"),
                    ),
                    models.Q(
                        ("completed_at", None),
                        ("picker__isnull", False),
                        ("started_at__isnull", False),
                        ("state", "active"),
                    ),
                    models.Q(
                        ("completed_at__isnull", False),
                        ("picker__isnull", False),
                        ("started_at__isnull", False),
                        ("state", "done"),
                    ),
                    _connector="OR",
                ),
                name="task_state_is_whole",
            ),
        ),
        migrations.AddConstraint(
            model_name="wave",
            constraint=models.UniqueConstraint(
                fields=("line", "reference"), name="reference_once_on_a_line"
            ),
        ),
        migrations.AddIndex(
            model_name="run",
            index=models.Index(fields=["status", "id"], name="runs_by_status"),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("lease_until__isnull", False), ("status", "running")),
                    models.Q(
                        models.Q(("status", "running"), _negated=True),
                        ("lease_until__isnull", True),
                    ),
                    _connector="OR",
                ),
                name="leased_while_running",
            ),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.CheckConstraint(
                condition=models.Q(("error", ""), ("status", "failed"), _negated=True),
                name="failure_has_a_reason",
            ),
        ),
        migrations.AddConstraint(
            model_name="release",
            constraint=models.UniqueConstraint(
                condition=models.Q(("closed_at__isnull", True)),
                fields=("line",),
                name="one_open_release_on_a_line",
            ),
        ),
        migrations.AddConstraint(
            model_name="plan",
            constraint=models.CheckConstraint(
                condition=models.Q(("lower_bound__lte", models.F("cycles"))), name="bound_holds"
            ),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.UniqueConstraint(
                fields=("wave", "place"), name="one_order_in_a_place"
            ),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.UniqueConstraint(
                fields=("wave", "code"), name="order_once_in_a_wave"
            ),
        ),
        migrations.AddIndex(
            model_name="delivery",
            index=models.Index(fields=["state", "next_attempt_at"], name="deliveries_due"),
        ),
    ]
