from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.serializers import CharField, DateTimeField, FloatField, IntegerField

from lines.api.serializers.fields import CodeField, StrictSerializer
from lines.models import Task
from lines.models.floor import NAME_LENGTH
from lines.services.floor import dispatch
from optimisation.problem import MAX_POSITIONS, MAX_QUANTITY


class NextSerializer(StrictSerializer):
    picker = CodeField(max_length=NAME_LENGTH, help_text="Any name; a new one joins the team.")
    position = IntegerField(
        required=False,
        allow_null=True,
        min_value=0,
        max_value=MAX_POSITIONS,
        help_text="Where the picker last picked, or 0 at the entry. By default, where their "
        "last task ended.",
    )


class ShortSerializer(StrictSerializer):
    sku = CodeField()
    quantity = IntegerField(min_value=0, max_value=MAX_QUANTITY, help_text="The units missing.")
    order = CodeField(required=False, help_text="Needed when both orders of a pair want the SKU.")
    position = IntegerField(required=False, help_text="Ignored, so a pick can be sent back as is.")
    carton = CharField(required=False, help_text="Ignored likewise.")


class CompleteSerializer(StrictSerializer):
    picker = CodeField(max_length=NAME_LENGTH)
    shorts = ShortSerializer(many=True, required=False, allow_null=True)


class ReturnSerializer(StrictSerializer):
    picker = CodeField(
        max_length=NAME_LENGTH,
        required=False,
        help_text="Return it only if it is still this picker's. Only planners may leave it out.",
    )


class PickSerializer(serializers.Serializer):
    position = IntegerField()
    sku = CharField()
    quantity = IntegerField()
    order = CharField()
    carton = CharField(help_text="`A` for the task's first order, `B` for its second.")


class TaskSerializer(serializers.ModelSerializer):
    wave = IntegerField(source="release.wave_id")
    picker = CharField(allow_null=True)
    orders = serializers.ListField(child=CharField())
    picks = serializers.SerializerMethodField(help_text="In walking order.")
    distance = IntegerField(source="steps", help_text="From its picker to its last pick.")
    shorts = serializers.SerializerMethodField(help_text="`quantity` is the units missing.")

    class Meta:
        model = Task
        fields = [
            *("id", "wave", "number", "state", "picker", "orders", "picks", "distance"),
            *("shorts", "started_at", "completed_at"),
        ]
        validators: list[object] = []

    @extend_schema_field(PickSerializer(many=True))
    def get_picks(self, task: Task) -> list[dict[str, Any]]:
        return [{**p._asdict(), "carton": task.carton(p.order)} for p in dispatch.route(task)]

    @extend_schema_field(PickSerializer(many=True))
    def get_shorts(self, task: Task) -> list[dict[str, Any]]:
        return [{**short, "carton": task.carton(short["order"])} for short in task.shorts]


class PickerStatusSerializer(serializers.Serializer):
    picker = CharField(source="name")
    position = IntegerField(help_text="Where they last picked; 0 is the entry.")
    completed = IntegerField()
    task = IntegerField(source="task.pk", allow_null=True)
    stalled = serializers.BooleanField(help_text="Their open task is long overdue.")


class ProgressSerializer(serializers.Serializer):
    tasks = IntegerField()
    completed = IntegerField()
    active = IntegerField()
    distance = IntegerField(help_text="Steps walked in the completed tasks.")
    planned_distance = IntegerField(help_text="The plan's steps for the same tasks.")
    expected_finish = DateTimeField(help_text="At the team's pace so far.")
    started_at = DateTimeField(allow_null=True)
    closed_at = DateTimeField(allow_null=True)
    pickers = PickerStatusSerializer(many=True)


class WorkSerializer(serializers.Serializer):
    """Completed tasks, beside the plan's figures for the same tasks at the line's times."""

    picker = CharField()
    tasks = IntegerField()
    picks = IntegerField()
    units_short = IntegerField()
    distance = IntegerField()
    planned_distance = IntegerField()
    cycles = FloatField()
    planned_cycles = FloatField()
    minutes = FloatField()
    planned_minutes = FloatField()


class ReviewSerializer(serializers.Serializer):
    team = WorkSerializer()
    pickers = WorkSerializer(many=True)
    elapsed_minutes = FloatField()
    simulated_minutes = FloatField(allow_null=True)


class FitSerializer(serializers.Serializer):
    times = serializers.DictField(child=FloatField(), help_text="PATCH the line with these.")
    tasks = IntegerField()
    left_out = IntegerField(help_text="Tasks too long or short to believe, as with a break.")
    walk_error_seconds = FloatField(help_text="Standard error.")
    pick_error_seconds = FloatField(help_text="Standard error.")
