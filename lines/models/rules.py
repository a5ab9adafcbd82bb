from django.core.exceptions import ValidationError
from django.db import models

from lines.models.centres import TEXT_LENGTH, DistributionCentre, between
from lines.models.picking_lines import PickingLine
from optimisation import InputError, Rule
from optimisation.problem import MAX_POSITIONS


class RuleKind(models.TextChoices):
    ATTRIBUTES = "attributes", "SKUs that share attributes"
    COLOURS = "colours", "Colours that look alike"
    GROUP = "group", "A named group of SKUs"


class AdjacencyRule(models.Model):
    """The stored form of `optimisation.Rule`, with a scope and a switch."""

    CENTRE_PATH = "centre"

    centre = models.ForeignKey(DistributionCentre, models.CASCADE, related_name="rules")
    line = models.ForeignKey(
        PickingLine,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="rules",
        help_text="Empty for every line of the centre.",
    )
    name = models.CharField(max_length=TEXT_LENGTH)
    kind = models.CharField(max_length=20, choices=RuleKind, default=RuleKind.ATTRIBUTES)
    separation = models.PositiveSmallIntegerField(
        "least separation",
        default=2,
        validators=between(2, MAX_POSITIONS // 2),
        help_text="In steps round the loop: 2 is never neighbours, 3 leaves two positions between.",
    )
    enabled = models.BooleanField("on", default=True)
    attributes = models.JSONField(default=list, blank=True)
    colours = models.JSONField(default=list, blank=True)
    skus = models.JSONField("SKUs", default=list, blank=True)

    class Meta:
        ordering = ["centre_id", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["centre", "name"], name="rule_name_once_in_a_centre"),
            models.CheckConstraint(condition=models.Q(separation__gte=2), name="rule_separates"),
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.line and self.line.centre_id != self.centre_id:
            raise ValidationError({"line": "This line stands in another centre."})
        try:
            self.rule()
        except InputError as error:
            raise ValidationError({error.field or "__all__": str(error)}) from error

    def rule(self) -> Rule:
        return Rule(
            name=self.name,
            kind=str(self.kind),
            separation=self.separation,
            attributes=() if self.kind == RuleKind.GROUP else tuple(self.attributes),
            colours=tuple(self.colours) if self.kind == RuleKind.COLOURS else (),
            skus=tuple(self.skus) if self.kind == RuleKind.GROUP else (),
        )
