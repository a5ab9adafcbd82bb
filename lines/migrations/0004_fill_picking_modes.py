"""Fill the columns that 0003 added, and mend what version 0.1.0 got wrong without them.

This stands apart from 0003, as PostgreSQL alters no table after rows have changed in one
transaction.
"""

from typing import Any

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor as Editor
from django.db.models import Q

from optimisation.rules import Rule, Sku, find_violations


def mode(relaxed: bool, pairs: bool, pair_units: int | None, **_: object) -> dict[str, object]:
    return {"relaxed": relaxed, "pairs": pairs, "pair_units": pair_units if pairs else None}


def rows(apps: Apps, editor: Editor, model: str) -> Any:
    return apps.get_model("lines", model).objects.using(editor.connection.alias)


def fill_plans_and_releases(apps: Apps, editor: Editor) -> None:
    plans, releases = rows(apps, editor, "Plan"), rows(apps, editor, "Release")
    for pk, label, options in list(plans.values_list("pk", "label", "document__options")):
        source = "kept" if options["arrange"] == "keep" else "arranged"
        # The label is the only record that 0.1.0 kept of these two facts.
        plans.filter(pk=pk).update(
            layout_source="by_hand" if label.startswith("Arranged by hand") else source,
            stopped_early=label.endswith("stopped early"),
            **mode(**options),
        )
        releases.filter(plan=pk).update(**mode(**options))


def set_aside_savings_against_other_baselines(apps: Apps, editor: Editor) -> None:
    """A plan goes back to its last outcome against its own fixed list, if it has one."""
    plans, outcomes = rows(apps, editor, "Plan"), rows(apps, editor, "Outcome")
    baselines = {
        pk: baseline
        for pk, *baseline in plans.values_list("pk", "relaxed", "document__baseline__layout")
    }
    for pk, plan, first in list(outcomes.values_list("pk", "plan", "simulation__plan")):
        if baselines[plan] != baselines[first]:
            outcomes.filter(pk=pk).update(baseline_scenario="")
    misled = plans.filter(outcome__baseline_scenario="")
    for pk, usual_team in list(misled.values_list("pk", "wave__line__pickers")):
        sound = outcomes.filter(plan=pk).exclude(baseline_scenario="").order_by("pk")
        plans.filter(pk=pk).update(outcome=sound.filter(pickers=usual_team).last() or sound.last())


def replace_leading_what_ifs(apps: Apps, editor: Editor) -> None:
    """A waiting wave takes the shortest plan in its line's mode, keeping the rules if any does."""
    waves, plans = rows(apps, editor, "Wave"), rows(apps, editor, "Plan")
    for wave in list(waves.filter(status="planned").select_related("line").defer("layout")):
        line = wave.line
        in_mode = plans.filter(wave=wave, **mode(line.relaxed, line.pairs, line.pair_units))
        if in_mode.filter(pk=wave.plan_id).exists():
            continue
        fitting = in_mode.filter(digest=wave.digest, locations=line.locations)
        layouts = dict(fitting.order_by("distance", "-pk").values_list("pk", "document__layout"))
        lawful = (pk for pk, layout in layouts.items() if keeps_rules(apps, editor, line, layout))
        leader = next(lawful, next(iter(layouts), None))
        waves.filter(pk=wave.pk).update(plan=leader, status="planned" if leader else "new")


def keeps_rules(apps: Apps, editor: Editor, line: Any, layout: list[str | None]) -> bool:
    codes = set(filter(None, layout))
    known = rows(apps, editor, "Sku").filter(centre=line.centre_id, code__in=codes)
    skus = {code: Sku(code) for code in codes}
    skus |= {sku.code: Sku(sku.code, sku.style, sku.colour, sku.size) for sku in known}
    in_force = rows(apps, editor, "AdjacencyRule").filter(
        Q(line=None) | Q(line=line), centre=line.centre_id, enabled=True
    )
    rules = [
        Rule(
            rule.name,
            rule.kind,
            rule.separation,
            attributes=() if rule.kind == "group" else tuple(rule.attributes),
            colours=tuple(rule.colours),
            skus=tuple(rule.skus),
        )
        for rule in in_force
    ]
    return not find_violations(layout, list(skus.values()), rules)


class Migration(migrations.Migration):
    dependencies = [("lines", "0003_picking_modes")]

    operations = [
        migrations.RunPython(step, migrations.RunPython.noop)
        for step in (
            fill_plans_and_releases,
            set_aside_savings_against_other_baselines,
            replace_leading_what_ifs,
        )
    ]
