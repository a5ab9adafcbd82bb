"""Fields and bases that several serializers use."""

from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.fields import SkipField

from lines import access
from lines.files import CONTENT_TYPES
from lines.files.formats.sheets import trim
from lines.files.tables.codes import CONTROL_CHARACTER
from lines.limits import MAX_BULK_SKUS
from lines.models.centres import CODE_LENGTH, TEXT_LENGTH
from optimisation import InputError
from optimisation.labels import MAX_LABEL_LENGTH
from optimisation.problem import MAX_POSITIONS

LARGEST_ID = 2**63 - 1


def as_code(value: object, longest: int = CODE_LENGTH) -> str:
    """A code as it is stored. A JSON integer loses nothing as text, so it will do."""
    given = str(value).strip() if type(value) in (str, int) else ""
    code = trim(given)
    if not 0 < len(code) <= longest or CONTROL_CHARACTER.search(given):
        raise serializers.ValidationError(
            f"Give text of 1 to {longest} characters, without line breaks or control characters."
        )
    return code


class CodeField(serializers.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"max_length": CODE_LENGTH, **kwargs})

    def to_internal_value(self, data: Any) -> str:
        return as_code(data, self.max_length or CODE_LENGTH)


class AttributeField(CodeField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(required=False, allow_blank=True, max_length=TEXT_LENGTH, **kwargs)


@extend_schema_field({"oneOf": [{"type": "integer"}, {"type": "string"}]})
class PositionField(serializers.Field):
    """A position's number, or its label as text. `Labels.position` turns either into a number."""

    def __init__(self, least: int = 1, **kwargs: Any) -> None:
        super().__init__(**{"help_text": "A number, or a label as text.", **kwargs})
        self.number = serializers.IntegerField(min_value=least, max_value=MAX_POSITIONS)

    def to_internal_value(self, data: Any) -> int | str:
        if isinstance(data, str):
            return as_code(data, MAX_LABEL_LENGTH)
        return int(self.number.run_validation(data))

    def to_representation(self, value: int) -> int:
        return value


class LabelField(serializers.CharField):
    """A position's label, which an answer leaves out on a line that has none."""

    def __init__(self) -> None:
        super().__init__(required=False, help_text="The position's, on a line that has labels.")

    def get_attribute(self, instance: Any) -> str:
        if not (label := super().get_attribute(instance)):
            raise SkipField
        return str(label)


class WidthField(serializers.IntegerField):
    def __init__(self, **kwargs: Any) -> None:
        about = "The adjacent positions that the SKU fills. It is picked at the first."
        super().__init__(
            required=False, min_value=1, max_value=MAX_POSITIONS, help_text=about, **kwargs
        )


class IdField(serializers.IntegerField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(min_value=1, max_value=LARGEST_ID, **kwargs)


@extend_schema_field({"type": "integer", "minimum": 1})
class OwnField(serializers.PrimaryKeyRelatedField):
    """The id of something in one of the caller's centres."""

    default_error_messages = {"does_not_exist": "Nothing in your centres has id {pk_value}."}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(pk_field=IdField(), **kwargs)

    def get_queryset(self) -> QuerySet[Any]:
        rows: Any = super().get_queryset()
        return access.within(rows, self.context["request"].user, access.Right.ENTER)


class SkuListField(serializers.ListField):
    """Descriptions of SKUs, whose codes stand under `key`. Two that disagree are refused."""

    def __init__(self, *, key: str, **kwargs: Any) -> None:
        super().__init__(max_length=MAX_BULK_SKUS, **kwargs)
        self.key = key

    def to_internal_value(self, data: Any) -> list[Any]:
        if isinstance(data, list):
            self.run_validators(data)  # the length, before the slow reading of each entry
        entries = super().to_internal_value(data)
        first: dict[str, Any] = {}
        for index, entry in enumerate(entries):
            if first.setdefault(entry[self.key], entry) != entry:
                message = f"SKU {entry[self.key]} is described twice, differently. Keep one."
                raise InputError(message, field=f"{self.field_name}[{index}]")
        return entries


# Refuses unknown keys, where a misspelt option would else be ignored in silence.
# Not a docstring, which every subclass would show as its description in the schema.
class StrictSerializer(serializers.Serializer):
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (
            unknown := [key for key in data if key not in self.fields]
        ):
            known = ", ".join(self.fields)
            raise serializers.ValidationError({unknown[0]: [f"Unknown. The fields are {known}."]})
        return super().to_internal_value(data)


class FormatSerializer(serializers.Serializer):
    format = serializers.ChoiceField(list(CONTENT_TYPES), default="xlsx")


def columns_field() -> serializers.DictField:
    return serializers.DictField(
        child=serializers.DictField(child=serializers.CharField()),
        required=False,
        help_text="Only in the answer to an upload of files: by kind of file, each field's header.",
    )
