import shutil

from django.urls import reverse

from lines.models import AdjacencyRule, AuditEvent, Release, Run, Sku, Wave
from lines.services.centres import centres, rules
from lines.services.planning import plans, waves
from lines.services.planning.waves import Contents
from lines.services.runs import queue
from optimisation import Options
from tests.factories import make_plan, make_wave, work_off
from tests.lines.views.pages import text_of
from tests.optimisation.brute_force import problem_of


def page_of(web, wave, **query):
    return text_of(web.get(reverse("wave", args=[wave.pk]), query))


def make_alike(codes):
    Sku.objects.filter(code__in=codes).update(style="TEE77", colour="Red")


def test_the_page_sets_the_plan_beside_the_fixed_list(web, wave, plan):
    shown = page_of(web, wave)
    # 14 steps in 3 cycles as listed, against 6 in one: see tests/factories.py.
    assert "2 fewer cycles than the fixed list" in shown
    assert "Fixed list 3 cycles Distance 14 positions" in shown
    assert "Sequenced 1 cycle Distance 6 positions" in shown
    assert "Proven optimal" in shown
    assert "position-aware dispatch" in shown


def test_planning_again_shows_the_new_plan_even_if_it_is_worse(web, wave, plan):
    body = {"arrange": "keep", "sequence": "fixed"}
    address = web.post(reverse("plan_again", args=[wave.pk]), body).url
    work_off()
    assert web.get(address).context["plan"].distance == 14
    assert web.get(reverse("wave", args=[wave.pk])).context["plan"] == plan


def test_the_page_says_when_the_rules_have_changed(web, wave, plan, planner):
    assert "rules have changed" not in page_of(web, wave)
    rule = wave.centre.rules.get()
    rules.save_rule(rule, {"separation": 3}, user=planner)
    assert "rules have changed" in page_of(web, wave)


def test_rules_that_cannot_be_met_are_explained_beside_the_sequenced_plan(web, wave, planner):
    make_alike("abcd")
    plans.request_comparison(wave, Options(arrange="auto", iterations=5), user=planner)
    work_off()
    shown = page_of(web, wave)
    assert "TEE77 Red has 4 sizes and needs 8 positions; the line has 6" in shown
    assert "3 rule violations" in shown  # a-b, b-c and c-d in today's layout
    assert "Times are simulated" in shown


def test_a_plan_for_replaced_orders_is_marked_and_cannot_be_released(web, wave, plan, planner):
    waves.replace_contents(wave, Contents(problem_of("ab", "a", "b").demand), user=planner)
    assert "no plan yet" in page_of(web, wave)
    assert "since been replaced" in page_of(web, wave, plan=plan.pk)
    assert web.post(reverse("release", args=[plan.pk])).status_code == 409
    for name in ("line_map", "build_sheet", "simulation"):
        assert web.get(reverse(name, args=[plan.pk])).status_code == 200


def test_another_waves_plan_is_not_found(web, line, plan):
    assert web.get(reverse("wave", args=[make_wave(line).pk]), {"plan": plan.pk}).status_code == 404


def test_a_broken_rule_must_be_overridden_on_the_record(web, wave):
    make_alike("ab")
    url = reverse("release", args=[make_plan(wave).pk])
    assert "a at 1 and b at 2" in text_of(web.post(url))
    assert not Release.objects.exists()
    assert web.post(url, {"override": "on"}).url == reverse("floor", args=[wave.pk])
    event = AuditEvent.objects.first()
    assert (event.username, event.action) == ("planner", "released plan, overriding rules")


def test_a_released_wave_is_deleted_only_after_withdrawal(web, wave, plan):
    web.post(reverse("release", args=[plan.pk]))
    assert "frozen" in text_of(web.post(reverse("delete_wave", args=[wave.pk]), follow=True))
    web.post(reverse("withdraw", args=[wave.pk]))
    web.post(reverse("delete_wave", args=[wave.pk]))
    assert not Wave.objects.exists()


def test_compare_holds_the_chosen_plans_and_simulates_them_together(web, wave, plan):
    fixed, _ = make_plan(wave, sequence="fixed"), make_plan(wave, sequence="g1")
    url = reverse("compare", args=[wave.pk], query={"plans": [plan.pk, fixed.pk]})
    assert "Distance (positions) 14 14 6 Cycles 3 3 1" in text_of(web.get(url))
    web.post(url)
    assert Run.objects.first().options["plans"] == [plan.pk, fixed.pk]


def test_the_poll_tells_the_page_to_reload_once_a_run_has_ended(web, wave, planner):
    run = plans.request_plan(wave, Options(), user=planner)
    poll = web.get(reverse("wave", args=[wave.pk])).context["activity"]["url"]
    assert "HX-Trigger" not in web.get(poll)
    queue.cancel(run)
    assert "runs-changed" in web.get(poll)["HX-Trigger"]


def test_the_runs_page_warns_of_no_worker_and_cancels_and_retries(web, wave, planner):
    run = plans.request_plan(wave, Options(), user=planner)
    url = reverse("runs", args=[wave.centre.pk])
    assert "No worker has been seen" in text_of(web.get(url))
    elsewhere = {"Referer": "https://elsewhere.example/"}
    assert web.post(reverse("cancel_run", args=[run.pk]), headers=elsewhere).url == url
    assert Run.objects.get().status == "cancelled"
    web.post(reverse("retry_run", args=[run.pk]))
    assert Run.objects.get().status == "queued"


def test_a_changed_rule_changes_the_badges_and_the_leading_plan(web, wave, plan, planner):
    newer = make_plan(wave, arrange="gp", sequence="fixed")  # e f c d a b, in 6 steps too
    by_hand = plans.request_plan(wave, Options(), user=planner, layout=list("acbdef"))
    work_off()
    assert Wave.objects.get().plan == newer
    rule = AdjacencyRule(centre=wave.centre, name="Mixed up", kind="group", skus=["a", "b"])
    rules.save_rule(rule, user=planner)
    by_hand.refresh_from_db()
    assert Wave.objects.get().plan == by_hand.plan
    assert page_of(web, wave, plan=plan.pk).count("1 rule violation") == 2  # and today's layout
    sheet = text_of(web.get(reverse("build_sheet", args=[plan.pk])))
    assert "! 1 a" in sheet
    assert "rules have changed" in sheet
    rules.delete_rule(rule, user=planner)
    assert Wave.objects.get().plan == newer


def test_plans_for_a_line_of_another_size_step_back(web, wave, plan, planner):
    centres.save_line(wave.line, {"locations": 8}, user=planner)
    assert "no plan yet" in page_of(web, wave)
    assert "is for 6 positions, and the line now has 8" in page_of(web, wave, plan=plan.pk)
    assert "chosen" not in web.get(reverse("compare", args=[wave.pk])).context


def test_planning_again_does_not_sequence_todays_layout_twice(wave, planner):
    for _ in range(2):
        plans.request_comparison(wave, Options(arrange="auto", iterations=3), user=planner)
        work_off()
    newest, _, sequenced = wave.plans.all()
    assert sequenced.label == "Sequenced"
    assert Run.objects.first().options["plans"] == [newest.pk, sequenced.pk]


def test_compare_measures_the_fixed_list_as_the_line_picks(web, line):
    wave = make_wave(line, problem_of("abcdef", "a", "a"))
    make_plan(wave)
    relaxed = make_plan(wave, relaxed=True)
    # A lap between the two picks of a, unless they may be made back to back.
    assert "Distance (positions) 7 7 1" in text_of(web.get(reverse("compare", args=[wave.pk])))
    assert "Fixed list, back-to-back 1 cycle Distance 1 " in page_of(web, wave, plan=relaxed.pk)


def test_a_plan_whose_solver_died_says_so_on_its_page_and_in_the_api(web, api, wave, monkeypatch):
    monkeypatch.setattr("sys.executable", shutil.which("false"))
    plan = make_plan(wave, sequence="maxcut")
    assert "The HiGHS solver failed" in text_of(web.get(reverse("wave", args=[wave.pk])))
    assert len(api.get(f"/api/v1/plans/{plan.pk}/").json()["warnings"]) == 1
