from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from lines import access
from lines.access import Right
from lines.api import filters
from lines.api.base import CentreViewSet
from lines.api.retries import idempotent
from lines.api.serializers import tasks as forms
from lines.models import Release, Task, TaskState
from lines.services.floor import pickers
from lines.services.floor.journal import NotedRefusal
from lines.services.floor.picking import confirmations, dispatch
from lines.services.floor.picks import Route
from lines.services.floor.reports import counts
from lines.services.floor.supervision import tasks
from lines.services.prepared import Prepared
from optimisation import InputError


@Prepared
def _with_its_wave(pk: int) -> QuerySet[Task]:
    """The services read the task again under its release's lock, so this is all they need."""
    tasks = Task.objects.select_related("release__line__centre").filter(pk=pk)
    return tasks.only("release__wave", "release__line__centre__code")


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

    def known_count(self, asked: dict[str, Any]) -> int | None:
        if asked not in ({}, {"state": TaskState.DONE}):
            return None
        releases = access.within(Release.objects.all(), self.user, self.read_right)
        return counts.count_tasks(releases, only_done=bool(asked))

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return self.answer(pickers.checked(Route.of(self.get_object())))

    @extend_schema(request=forms.ConfirmSerializer)
    @action(["post"], detail=True, lookup=_with_its_wave)
    @idempotent
    def picks(self, request: Request, pk: int) -> Response:
        """Confirm one pick of an open task. Repeating this is harmless."""
        task, given = self.at_a_position(forms.ConfirmSerializer)
        return self.answer(confirmations.confirm_pick(task, **given))

    @extend_schema(request=forms.UndoSerializer)
    @action(["post"], detail=True, lookup=_with_its_wave)
    @idempotent
    def undo(self, request: Request, pk: int) -> Response:
        """Make a confirmed pick of an open task open again."""
        task, given = self.at_a_position(forms.UndoSerializer)
        return self.answer(confirmations.undo_pick(task, **given))

    @extend_schema(request=forms.NewCartonSerializer)
    @action(["post"], detail=True, lookup=_with_its_wave)
    @idempotent
    def cartons(self, request: Request, pk: int) -> Response:
        """Start a carton, which ends that order's previous one. Repeating this is harmless."""
        task, given = self.at_a_position(forms.NewCartonSerializer)
        return self.answer(confirmations.start_carton(task, **given))

    @extend_schema(request=forms.CompleteSerializer)
    @action(["post"], detail=True, lookup=_with_its_wave)
    @idempotent
    def complete(self, request: Request, pk: int) -> Response:
        """Confirm a task. A repeat changes nothing; another picker's task gives 409."""
        task, given = self.get_object(), self.validated(forms.CompleteSerializer)
        given["shorts"] = given.get("shorts") or ()
        return self.answer(dispatch.complete(task, **given))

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

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, NotedRefusal):
            exc.record()  # only here has the refused call's transaction ended
        return super().handle_exception(exc)

    def at_a_position(self, form: type[BaseSerializer]) -> tuple[Task, dict[str, Any]]:
        """The task and the request's body, with a label turned into its position's number."""
        task, given = self.get_object(), self.validated(form)
        named = given.get("part") or given
        if isinstance(named.get("position"), str):
            named["position"] = task.release.labels.position(named["position"])
        return task, given

    def answer(self, route: Route) -> Response:
        return Response(forms.TaskSerializer(route).data)
