from http import HTTPStatus

from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from lines.api import filters
from lines.api.base import CentreViewSet
from lines.api.retries import idempotent
from lines.api.serializers.runs import RunSerializer
from lines.models import Run
from lines.services.runs import queue

QUEUED = {202: RunSerializer}


def queued(run: Run) -> Response:
    return Response(RunSerializer(run).data, HTTPStatus.ACCEPTED)


class Runs(mixins.ListModelMixin, mixins.RetrieveModelMixin, CentreViewSet):
    """Background jobs. Poll one until its status is neither `queued` nor `running`."""

    queryset = Run.objects.select_related("centre")
    serializer_class = RunSerializer
    filterset_class = filters.RunFilter

    @extend_schema(request=None)
    @action(["post"], detail=True)
    @idempotent
    def cancel(self, request: Request, pk: int) -> Response:
        """Stop the run, keeping its best result so far. One that has ended stays as it is."""
        return Response(RunSerializer(queue.cancel(self.get_object(), user=self.user)).data)

    @extend_schema(request=None, responses=QUEUED)
    @action(["post"], detail=True)
    @idempotent
    def retry(self, request: Request, pk: int) -> Response:
        """Queue a failed or cancelled run again, under the same id."""
        return queued(queue.retry(self.get_object(), user=self.user))
