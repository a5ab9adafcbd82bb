from rest_framework import serializers
from rest_framework.serializers import CharField, FloatField, IntegerField, ListField

from lines.api.serializers.demand import ChoicesField
from lines.api.serializers.documents import DocumentField
from lines.api.serializers.fields import CodeField, OwnField, StrictSerializer
from lines.api.serializers.runs import SearchSerializer
from lines.models import Backtest, DistributionCentre, PickingLine
from lines.services.planning import backtests
from optimisation.history import BacktestResult
from optimisation.history.options import MAX_HOURLY_COST
from optimisation.modes import MAX_BATCH
from optimisation.options import MAX_TIME_LIMIT
from optimisation.problem import MAX_POSITIONS
from optimisation.simulation import TIME_RANGES


class BacktestHeadSerializer(SearchSerializer):
    dc = OwnField(queryset=DistributionCentre.objects.all())
    line = OwnField(
        queryset=PickingLine.objects.all(),
        required=False,
        allow_null=True,
        help_text="Gives the size, labels and rules. By default the log shows the first two.",
    )
    reference = CodeField(default="", allow_blank=True)
    locations = IntegerField(required=False, min_value=1, max_value=MAX_POSITIONS)
    hourly_cost = FloatField(default=None, allow_null=True, min_value=0, max_value=MAX_HOURLY_COST)
    names = serializers.BooleanField(default=True, help_text="False numbers the pickers.")
    batch = IntegerField(
        required=False,
        min_value=1,
        max_value=MAX_BATCH,
        help_text="In the last step; 2 by default.",
    )
    sort_seconds = FloatField(
        required=False,
        min_value=0,
        max_value=TIME_RANGES["sort_seconds"][1],
        help_text="For each pick of a batch; 2 by default.",
    )
    time_limit = FloatField(
        required=False,
        allow_null=True,
        min_value=0,
        max_value=MAX_TIME_LIMIT,
        help_text="Seconds for all searches together; by default 10 to 80, by the log's size.",
    )
    column = ListField(
        child=CharField(), required=False, help_text="Names a column, as `FIELD=HEADER`."
    )


class NewBacktestSerializer(BacktestHeadSerializer):
    log = CharField(help_text="The log as CSV text.")


class BacktestFilesSerializer(BacktestHeadSerializer):
    log = serializers.FileField(allow_empty_file=True, help_text="CSV or a workbook.")
    skus = serializers.FileField(allow_empty_file=True, required=False)
    choices = ChoicesField(
        backtests.KINDS,
        required=False,
        help_text='For an ambiguous file, JSON such as {"log": {"date_order": "day-first"}}.',
    )


class BacktestChangeSerializer(StrictSerializer):
    reference = CodeField(required=False)
    hourly_cost = FloatField(
        required=False, allow_null=True, min_value=0, max_value=MAX_HOURLY_COST
    )
    names = serializers.BooleanField(required=False)


class AdoptTimesSerializer(StrictSerializer):
    line = OwnField(queryset=PickingLine.objects.all())


class BacktestSummarySerializer(serializers.ModelSerializer):
    dc = IntegerField(source="centre_id")
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = Backtest
        fields = [
            *("id", "dc", "line", "reference", "hourly_cost", "names", "synthetic", "warnings"),
            "created_at",
        ]

    def get_warnings(self, backtest: Backtest) -> list[str]:
        return backtests.warnings_of(backtest)


class BacktestSerializer(BacktestSummarySerializer):
    result = DocumentField(BacktestResult, source="load", allow_null=True)

    class Meta(BacktestSummarySerializer.Meta):
        fields = [*BacktestSummarySerializer.Meta.fields, "result"]
