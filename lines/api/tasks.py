from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from lines.access import Right
from lines.api import filters
from lines.api.base import CentreViewSet
from lines.api.retries import idempotent
from lines.api.serializers import tasks as forms
from lines.models import Task
from lines.services.floor import dispatch, pickers, tasks
from lines.services.floor.picks import Route
from optimisation import InputError

# Dispatch reads the task again under its lock, so the hot path needs no more than this.
JUST_THE_WAVE = Task.objects.select_related("release__line__centre").only(
    "release__wave", "release__line__centre__code"
)


class Tasks(mixins.ListModelMixin, mixins.RetrieveModelMixin, CentreViewSet):
    """The tasks of released waves."""

    queryset = (
        Task.objects.select_related("release__line__centre", "picker")
        .prefetch_related("picks")
        .order_by("pk")
    )
    serializer_class = forms.TaskSerializer
    filterset_class = filters.TaskFilter
    read_right, write_right = Right.ENTER, Right.PICK

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return self.answer(pickers.checked(Route.of(self.get_object())))

    @extend_schema(request=forms.ConfirmSerializer)
    @action(["post"], detail=True, queryset=JUST_THE_WAVE)
    @idempotent
    def picks(self, request: Request, pk: int) -> Response:
        """Confirm one pick of an open task. Repeating this is harmless."""
        task, given = self.get_object(), self.validated(forms.ConfirmSerializer)
        return self.answer(dispatch.confirm_pick(task, **given))

    @extend_schema(request=forms.CompleteSerializer)
    @action(["post"], detail=True, queryset=JUST_THE_WAVE)
    @idempotent
    def complete(self, request: Request, pk: int) -> Response:
        """Confirm a task. A repeat changes nothing; another picker's task gives 409."""
        task, given = self.get_object(), self.validated(forms.CompleteSerializer)
        shorts = given.get("shorts") or ()
        return self.answer(dispatch.complete(task, picker=given["picker"], shorts=shorts))

    @extend_schema(request=forms.ReturnSerializer)
    @action(["post"], detail=True, url_path="return", url_name="return")
    @idempotent
    def give_back(self, request: Request, pk: int) -> Response:
        """Set an open task aside, whole. It goes out again when nothing else is left."""
        task, given = self.get_object(), self.validated(forms.ReturnSerializer)
        if "picker" not in given and Right.PLAN not in self.rights:
            raise InputError("Name the picker who returns the task.", field="picker")
        return self.answer(tasks.give_back(task, user=self.user, **given))

    @extend_schema(request=forms.ReasonSerializer)
    @action(["post"], detail=True, right=Right.PLAN)
    @idempotent
    def resume(self, request: Request, pk: int) -> Response:
        """Put a task that was set aside back among the others."""
        task, given = self.get_object(), self.validated(forms.ReasonSerializer)
        return self.answer(tasks.resume(task, user=self.user, **given))

    @extend_schema(request=forms.HandOverSerializer)
    @action(["post"], detail=True, right=Right.PLAN, url_path="hand-over")
    @idempotent
    def hand_over(self, request: Request, pk: int) -> Response:
        """Give an open task to another picker, with the picks that are confirmed."""
        task, given = self.get_object(), self.validated(forms.HandOverSerializer)
        return self.answer(tasks.hand_over(task, user=self.user, **given))

    @extend_schema(request=forms.CorrectSerializer)
    @action(["post"], detail=True, right=Right.PLAN)
    @idempotent
    def correct(self, request: Request, pk: int) -> Response:
        """Replace the shorts of a done task."""
        task, given = self.get_object(), self.validated(forms.CorrectSerializer)
        return self.answer(tasks.correct(task, user=self.user, **given))

    def answer(self, route: Route) -> Response:
        return Response(forms.TaskSerializer(route).data)
