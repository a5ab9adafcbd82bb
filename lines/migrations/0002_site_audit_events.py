import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("lines", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="auditevent",
            name="centre",
            field=models.ForeignKey(
                blank=True,
                help_text="Empty for an event of the whole site, such as a change to a user.",
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="events",
                to="lines.distributioncentre",
            ),
        ),
    ]
