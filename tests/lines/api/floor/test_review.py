from tests.lines.api.contract import body
from tests.lines.api.steps import complete, next_task


def test_the_review_sets_each_picker_beside_the_plan(api, line, released, clock):
    api.patch(f"lines/{line.pk}/", {"walk_seconds": 10, "pick_seconds": 20, "carton_seconds": 0})
    first, second = (next_task(api, released.pk, picker) for picker in ("P1", "P2"))
    clock.advance(90)
    complete(api, first, shorts=[{"sku": "a", "quantity": 1}])
    clock.advance(30)
    complete(api, second)
    review = body(api.get(f"waves/{released.pk}/review/"))
    figures = (
        "picker",
        "units_short",
        "distance",
        "planned_distance",
        "minutes",
        "planned_minutes",
    )
    # P2 walks from the entry to d; the plan came to that task from b.
    assert [[work[name] for name in figures] for work in [*review["pickers"], review["team"]]] == [
        ["P1", 1, 2, 2, 1.5, 1],
        ["P2", 0, 4, 2, 2, 1],
        ["Team", 1, 6, 4, 3.5, 2],
    ]
    # Two picks in a minute and a half, and two in two minutes.
    assert [work["picks_an_hour"] for work in review["pickers"]] == [80, 60]
    assert (review["team"]["cycles"], review["elapsed_minutes"]) == (1, 2)


def test_a_wave_not_yet_begun_has_an_empty_review(api, released):
    review = body(api.get(f"waves/{released.pk}/review/"))
    assert (review["pickers"], review["team"]["tasks"], review["elapsed_minutes"]) == ([], 0, 0)
