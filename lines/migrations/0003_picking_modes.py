from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("lines", "0002_site_audit_events"),
    ]

    operations = [
        migrations.AddField(
            model_name="outcome",
            name="baseline_scenario",
            field=models.CharField(
                blank=True,
                default="fixed_list",
                help_text="The key of the plan's own fixed list in the simulation's results. Empty where version 0.1.0 measured it against another plan's: that saving is never shown.",
                max_length=100,
            ),
        ),
        migrations.AddField(
            model_name="plan",
            name="layout_source",
            field=models.CharField(
                choices=[("kept", "Kept"), ("arranged", "Arranged"), ("by_hand", "By Hand")],
                default="kept",
                max_length=20,
            ),
        ),
        migrations.AddField(
            model_name="plan",
            name="pair_units",
            field=models.PositiveIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="plan",
            name="pairs",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="plan",
            name="relaxed",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="plan",
            name="stopped_early",
            field=models.BooleanField(default=False, help_text="Its run was cancelled."),
        ),
        migrations.AddField(
            model_name="release",
            name="pair_units",
            field=models.PositiveIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="release",
            name="pairs",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="release",
            name="relaxed",
            field=models.BooleanField(default=False),
        ),
    ]
