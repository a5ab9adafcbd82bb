from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from lines.access import Right
from lines.api import filters
from lines.api.base import CentreViewSet
from lines.api.retries import idempotent
from lines.api.serializers import floor as forms
from lines.models import Task
from lines.services.floor import dispatch
from optimisation import InputError

# Dispatch reads the task again under its lock, so the hot path needs no more than this.
JUST_THE_WAVE = Task.objects.select_related("release__line__centre").only(
    "release__wave", "release__line__centre__code"
)


class Tasks(mixins.ListModelMixin, mixins.RetrieveModelMixin, CentreViewSet):
    """The tasks of released waves."""

    queryset = Task.objects.select_related("release__line__centre", "picker").order_by("pk")
    serializer_class = forms.TaskSerializer
    filterset_class = filters.TaskFilter
    read_right, write_right = Right.ENTER, Right.PICK

    @extend_schema(request=forms.CompleteSerializer)
    @action(["post"], detail=True, queryset=JUST_THE_WAVE)
    @idempotent
    def complete(self, request: Request, pk: int) -> Response:
        """Confirm a task. A repeat changes nothing; another picker's task gives 409."""
        task, given = self.get_object(), self.validated(forms.CompleteSerializer)
        task = dispatch.complete(task, picker=given["picker"], shorts=given.get("shorts") or ())
        return Response(self.get_serializer(task).data)

    @extend_schema(request=forms.ReturnSerializer)
    @action(["post"], detail=True, url_path="return", url_name="return")
    @idempotent
    def give_back(self, request: Request, pk: int) -> Response:
        """Put an open task back in the pool, whole."""
        task, given = self.get_object(), self.validated(forms.ReturnSerializer)
        if "picker" not in given and Right.PLAN not in self.rights:
            raise InputError("Name the picker who returns the task.", field="picker")
        task = dispatch.give_back(task, user=self.user, **given)
        return Response(self.get_serializer(task).data)
