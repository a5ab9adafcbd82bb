from datetime import UTC, date, datetime, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from lines.models import Wave
from lines.services.planning.waves import Contents
from lines.services.scheduling import backlog, schedules
from lines.views.schedule.timeline import Span, Timeline, page_before
from optimisation import Demand
from optimisation.scheduling import Calendar, Shift
from tests.factories import make_schedule, work_off
from tests.lines.views.pages import file_of, text_of

WEEKDAYS = Calendar((Shift.parse("Mon-Fri 06:00-14:00 break 10:00-10:30", 2),))


def january(day, hour):
    return datetime(2027, 1, day, hour, tzinfo=UTC)


def test_the_axis_holds_five_working_days_and_no_nights():
    timeline = Timeline.starting(date(2027, 1, 7), WEEKDAYS)  # a Thursday
    assert [day.opens.day for day in timeline.days] == [7, 8, 11, 12, 13]
    assert timeline.span(january(8, 10), january(11, 8)) == Span(30, 15)
    assert timeline.span(january(6, 10), january(7, 8)) == Span(0, 5)
    assert timeline.span(january(14, 6), january(14, 8)) is None
    assert page_before(date(2027, 1, 14), WEEKDAYS) == date(2027, 1, 7)


def test_the_front_page_is_the_board_once_there_is_a_schedule(web, centre, wave, planner):
    front = reverse("centre", args=[centre.pk])
    assert "Filter by line" in text_of(web.get(front))
    assert "Drop in all pending orders" in text_of(web.get(reverse("board", args=[centre.pk])))
    make_schedule(centre, planner, [("B1", "x", 1)])
    assert "Lines and days" in text_of(web.get(front))
    assert "Filter by line" in text_of(web.get(f"{front}?status=new"))
    assert web.get(f"{front}?day=9999-12-31").status_code == 200


def test_late_skus_are_flagged_before_and_after_accepting(web, centre, line, planner):
    old = Contents(Demand.from_lines([("B1", "old", 1)]), received={"old": date(2020, 1, 1)})
    backlog.add(centre, old, user=planner)
    schedule = make_schedule(centre, planner, [("B1", "new", 1)])
    board = reverse("board", args=[centre.pk])
    assert "1 SKU will be late" in text_of(web.get(board))
    assert [bar.late for bar in web.get(board).context["waves"]] == [1]
    schedules.accept(schedule, user=planner)
    assert [(bar.state, bar.late) for bar in web.get(board).context["waves"]] == [("new", 1)]


@pytest.mark.parametrize(("age_limit", "late"), [(None, 0), (30, 0), (10, 1)])
def test_an_accepted_wave_keeps_its_schedules_age_limit(
    web, centre, line, planner, age_limit, late
):
    received = {"old": timezone.localdate() - timedelta(20)}
    backlog.add(
        centre, Contents(Demand.from_lines([("B1", "old", 1)]), received=received), user=None
    )
    schedule = make_schedule(centre, planner, [("B1", "new", 1)], age_limit=age_limit)
    schedules.accept(schedule, user=planner)
    [bar] = web.get(reverse("board", args=[centre.pk])).context["waves"]
    assert (bar.state, bar.late) == ("new", late)


def test_a_refused_file_stores_neither_orders_nor_the_first_shift(web, centre, line, planner):
    backlog.add(centre, Contents(Demand.from_lines([("B1", "x", 1)])), user=planner)
    form = {"orders": file_of("order,sku,quantity\nB1,x,2\n"), "hours": "06:00-14:00", "pickers": 2}
    assert "already has 1 order line" in text_of(
        web.post(reverse("add_to_backlog", args=[centre.pk]), form)
    )
    assert (centre.shifts.count(), backlog.totals(centre).units) == (0, 1)


def test_a_waves_simulated_finish_counts_the_night(web, centre, line, planner, monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: january(4, 10))
    web.force_login(planner)
    line.pickers, line.pick_seconds, line.walk_seconds, line.carton_seconds = 1, 600, 0.05, 0
    line.variation = line.speed_spread = 0
    line.save()
    centre.shifts.create(hours="06:00-14:00", pickers=1)
    schedule = make_schedule(centre, planner, [(f"B{n}", "x", 1) for n in range(12)])
    schedules.accept(schedule, user=planner)
    work_off()
    page = text_of(web.get(reverse("wave", args=[Wave.objects.get().pk])))
    assert "Begun on Mon 4 Jan at 13:00, it would end on Tue 5 Jan at 07:00" in page


@pytest.mark.parametrize("hours", ["22:00-06:00", "Sun 00:00-24:00"])
def test_the_board_draws_night_shifts_and_single_days(web, centre, line, planner, hours):
    centre.shifts.create(hours=hours, pickers=1)
    make_schedule(centre, planner, [("B1", "x", 1)])
    [bar] = web.get(reverse("board", args=[centre.pk])).context["waves"]
    assert 0 <= bar.building.left < bar.picking.left <= 100


def test_a_schedule_that_time_has_overtaken_says_so(web, centre, line, planner):
    board = reverse("board", args=[centre.pk])
    make_schedule(centre, planner, [("B1", "x", 1)])
    assert "should have begun" not in text_of(web.get(board))
    centre.backlog.update(received=date(2020, 1, 1))
    make_schedule(centre, planner, [("B2", "x", 1)], start=timezone.now() - timedelta(hours=2))
    assert "should have begun" in text_of(web.get(board))
