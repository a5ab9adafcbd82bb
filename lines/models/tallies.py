"""Running totals for the metrics. They are stored, so that every process adds to the same ones."""

from django.db import models


class Tally(models.Model):
    metric = models.CharField(max_length=50)
    labels = models.CharField(max_length=100, help_text="Their values, with commas between.")
    value = models.FloatField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["metric", "labels"], name="one_tally")]

    def __str__(self) -> str:
        return f"{self.metric} {self.labels}"
