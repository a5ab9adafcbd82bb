from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError

from lines.management.service_command import ServiceCommand
from lines.models import DistributionCentre
from lines.models.centres import AGE_FIELDS
from lines.services.site.retention import pruning
from lines.services.site.retention.rule import Ages

FLAGS = {name: "--" + name.replace("_", "-") for name in AGE_FIELDS}


class Command(ServiceCommand):
    help = "Remove what is past each centre's ages for retention. The sweeper does this too."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="only count what would go")
        parser.add_argument("--centre", metavar="CODE", help="only this centre")
        for name, what in zip(AGE_FIELDS, pruning.HEADINGS.values(), strict=True):
            parser.add_argument(
                FLAGS[name], type=int, metavar="N", help=f"try this age for {what.lower()}"
            )

    def handle(self, *, dry_run: bool, centre: str | None, **options: Any) -> None:
        tried = {name: options[name] for name in AGE_FIELDS if options[name] is not None}
        _check(tried, dry_run=dry_run)
        centres = DistributionCentre.objects.all()
        if centre is not None and not (centres := centres.filter(code=centre)):
            known = ", ".join(DistributionCentre.objects.values_list("code", flat=True)) or "none"
            raise CommandError(f"There is no centre {centre!r}. The codes are: {known}.")
        for one in centres:
            self._prune(one, tried, dry_run=dry_run)

    def _prune(self, centre: DistributionCentre, tried: Ages, *, dry_run: bool) -> None:
        waits = centre.in_grace
        counts = pruning.preview(centre, tried) if dry_run or waits else pruning.prune(centre)
        if not counts:
            heading = "keeps everything. Its ages are under Set-up."
        elif waits and (starts := centre.retention_starts_at):
            when = f"{starts.astimezone(centre.zone):%Y-%m-%d %H:%M %Z}"
            heading = f"has new ages, so nothing goes before {when}. Then it would lose:"
        else:
            heading = "would lose:" if dry_run else "has lost:"
        self.stdout.write(f"Centre {centre.code} {heading}")
        for sentence in pruning.in_words(counts):
            self.stdout.write(f"  {sentence}")


def _check(tried: Ages, *, dry_run: bool) -> None:
    for name, days in tried.items():
        if not dry_run:
            raise CommandError(
                f"{FLAGS[name]} only tries an age, so add --dry-run. To apply it, give it to the "
                "centre under Set-up."
            )
        field: Any = DistributionCentre._meta.get_field(name)
        try:
            field.run_validators(days)
        except ValidationError as error:
            raise CommandError(f"{FLAGS[name]}: {error.messages[0]}") from None
