"""Tasks, and the calls on one."""

from datetime import timedelta
from typing import Any

from django.utils import timezone
from rest_framework import serializers
from rest_framework.serializers import (
    BooleanField,
    CharField,
    DateTimeField,
    IntegerField,
    ListField,
)

from lines.api.serializers.fields import CodeField, LabelField, PositionField, StrictSerializer
from lines.models import Pick, Task, TaskState, Verification
from lines.models.floor import NAME_LENGTH, REASON_LENGTH
from lines.services.floor.picks import Route
from optimisation.problem import MAX_QUANTITY

LONGEST_SCAN = 500
_MOMENT = DateTimeField()


class ReasonSerializer(StrictSerializer):
    reason = CodeField(
        max_length=REASON_LENGTH, default="", allow_blank=True, help_text="Why, for the record."
    )


class NextSerializer(StrictSerializer):
    picker = CodeField(
        max_length=NAME_LENGTH, help_text="Any name, whatever its case; a new one joins the team."
    )
    position = PositionField(
        least=0,
        required=False,
        allow_null=True,
        help_text="Where the picker last picked, as a number or a label, or 0 at the entry. By "
        "default, where their last task ended.",
    )
    device = CodeField(
        required=False,
        help_text="The handheld that asks, so that two under one name are noticed. By default, "
        "each token counts as one.",
    )


class ShortSerializer(StrictSerializer):
    sku = CodeField()
    quantity = IntegerField(min_value=0, max_value=MAX_QUANTITY, help_text="The units missing.")
    order = CodeField(required=False, help_text="Needed when several of a batch want the SKU.")
    position = IntegerField(required=False, help_text="Ignored, so a pick can be sent back as is.")
    label = CharField(required=False, help_text="Ignored likewise.")  # type: ignore[assignment]
    carton = CharField(required=False, help_text="Ignored likewise.")


class TimedSerializer(StrictSerializer):
    picker = CodeField(max_length=NAME_LENGTH)
    at = DateTimeField(required=False, allow_null=True, help_text="When it was done, if not now.")
    sent_at = DateTimeField(
        required=False,
        allow_null=True,
        help_text="The time of sending, by the same clock as `at`. That clock may then be wrong.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """Gives `ago` in place of the two times."""
        at, sent_at = attrs.pop("at", None), attrs.pop("sent_at", None)
        return {**attrs, "ago": (sent_at or timezone.now()) - at if at else timedelta()}


class CompleteSerializer(TimedSerializer):
    shorts = ShortSerializer(many=True, required=False, allow_null=True)
    leaving = BooleanField(default=False, help_text="The picker will take no further task for now.")


class UndoSerializer(StrictSerializer):
    picker = CodeField(max_length=NAME_LENGTH)
    position = PositionField()
    order = CodeField()


class ConfirmSerializer(TimedSerializer, UndoSerializer):
    quantity = IntegerField(
        min_value=0, max_value=MAX_QUANTITY, help_text="The units taken. The rest are short."
    )
    check = CharField(  # not a code: GS1 separates its parts by a control character
        required=False,
        allow_null=True,
        allow_blank=True,
        max_length=LONGEST_SCAN,
        help_text="The position's check digits or the SKU's barcode, as the line's "
        "`verification` asks.",
    )


class NewCartonSerializer(StrictSerializer):
    picker = CodeField(max_length=NAME_LENGTH)
    order = CodeField()
    carton = CodeField(help_text="The code on its sticker.")
    position = PositionField(
        required=False,
        help_text="If the last carton filled up during a pick: that pick's position.",
    )
    quantity = IntegerField(
        required=False, min_value=0, help_text="The units of that pick that are in the last carton."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        part = {name: attrs.pop(name) for name in ("position", "quantity") if name in attrs}
        if len(part) == 1:
            raise serializers.ValidationError(
                "Give `position` and `quantity` together, or neither."
            )
        return {**attrs, "part": part or None}


class ReturnSerializer(ReasonSerializer):
    picker = CodeField(
        max_length=NAME_LENGTH,
        required=False,
        help_text="Return it only if it is still this picker's. Only planners may leave it out.",
    )


class HandOverSerializer(ReasonSerializer):
    picker = CodeField(max_length=NAME_LENGTH, help_text="Who takes the task on.")


class CorrectSerializer(ReasonSerializer):
    shorts = ShortSerializer(many=True, help_text="All of the task's shorts, as they should be.")


class PickSerializer(serializers.Serializer):
    position = IntegerField()
    label = LabelField()  # type: ignore[assignment]
    sku = CharField()
    quantity = IntegerField()
    order = CharField()
    carton = CharField(help_text="`A` for the task's first order, and so on to `F`.")


class PartSerializer(serializers.Serializer):
    position = IntegerField()
    quantity = IntegerField()


class TaskCartonSerializer(serializers.Serializer):
    order = CharField()
    carton = CharField(help_text="The code on its sticker, or Pickweb's number for it.")
    parts = PartSerializer(many=True, help_text="What it took of the picks during which it filled.")


class TaskSerializer(serializers.ModelSerializer):
    wave = IntegerField()
    picker = CharField(allow_null=True)
    orders = ListField(child=CharField())
    picks = PickSerializer(many=True, help_text="In walking order.")
    distance = IntegerField(help_text="From its picker to its last pick.")
    confirmed = PickSerializer(many=True, help_text="`quantity` is the units taken.")
    shorts = PickSerializer(many=True, help_text="`quantity` is the units missing.")
    put_back = PickSerializer(many=True, help_text="Picks of orders that were cancelled in hand.")
    cartons = TaskCartonSerializer(many=True, help_text="Each order's last one is open.")
    verification = serializers.ChoiceField(Verification.choices)
    stock_outs = ListField(
        child=CharField(), help_text="The SKUs that have run out, until it ends."
    )
    urgent = BooleanField()
    set_aside = CharField(
        allow_null=True, allow_blank=True, help_text="Why it was returned, while it is set aside."
    )
    warnings = ListField(child=CharField(), help_text="To show or say to the picker.")

    class Meta:
        model = Task
        fields = [
            *("id", "wave", "number", "state", "picker", "orders", "picks", "distance"),
            *("confirmed", "shorts", "put_back", "urgent", "set_aside", "warnings"),
            *("cartons", "verification", "stock_outs", "started_at", "completed_at"),
        ]
        validators: list[object] = []

    def to_representation(self, instance: Task | Route) -> dict[str, Any]:
        """Written out, as building the fields above would take longer than choosing the task."""
        route = (
            instance if isinstance(instance, Route) else Route.of(instance, instance.picks.all())
        )
        task, labels = route.task, route.task.release.labels

        def shown(pick: Pick, quantity: int | None) -> dict[str, Any]:
            return {
                "position": pick.position,
                **({"label": labels.name(pick.position)} if labels else {}),
                "sku": pick.sku,
                "quantity": pick.quantity if quantity is None else quantity,
                "order": pick.order,
                "carton": task.carton(pick.order),
            }

        return {
            "id": task.pk,
            "wave": task.release.wave_id,
            "number": task.number,
            "state": str(TaskState(task.state)),
            "picker": task.picker.name if task.picker else None,
            "orders": task.orders,
            "picks": [shown(pick, None) for pick in route.picks],
            "distance": task.steps,
            "confirmed": [shown(pick, pick.taken) for pick in route.confirmed],
            "shorts": [shown(pick, pick.missing) for pick in route.shorts],
            "put_back": [shown(pick, pick.taken) for pick in route.put_back],
            "cartons": task.all_cartons(),
            "verification": task.release.line.verification,
            "stock_outs": [] if task.ended else task.release.stock_outs,
            "urgent": task.hurried_at is not None,
            "set_aside": task.set_aside_reason if task.set_aside_at else None,
            "warnings": route.warnings,
            "started_at": task.started_at and _MOMENT.to_representation(task.started_at),
            "completed_at": task.completed_at and _MOMENT.to_representation(task.completed_at),
        }
