"""Every floor call, mixed at random and often repeated, against `Reference`."""

from collections import Counter

import pytest
from django.db import transaction
from hypothesis import HealthCheck, Phase, event, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from lines.models import Release, Task
from lines.services.errors import Conflict
from lines.services.floor import cartons, ledger, pool, releases, stock
from lines.services.floor.picking import confirmations, dispatch
from lines.services.floor.picks import Route
from lines.services.floor.supervision import changes, closing, tasks
from optimisation import Demand, Problem
from tests.factories import make_plan, make_wave
from tests.lines.services.floor.reference import Reference

LAYOUT = ("a", "b", "c", "a", "d", None)
WANTED = {"O1": "ab", "O2": "bc", "O3": "acd", "O4": "b", "O5": "da", "O6": "c", "O7": "bd"}
LINES = [(order, sku, 2 + n % 2) for order, skus in WANTED.items() for n, sku in enumerate(skus)]
BATCH_UNITS = 10

pickers = st.sampled_from(["ana", "ben", "cho"])
skus = st.sampled_from("abcd")
orders = st.sampled_from([*WANTED, "N1", "N2"])
choices, units, twice = st.integers(0, 99), st.integers(0, 3), st.booleans()


def one_of(things, choice):
    things = list(things)
    return things[choice % len(things)]


def line_of(pick):
    return pick.order, pick.sku


def roll_back(savepoint):
    """Revisions are used again after this, which they never are on a real floor."""
    transaction.savepoint_rollback(savepoint)
    pool._rule.cache_clear()


class Floor(RuleBasedStateMachine):
    def __init__(self, wave, user):
        super().__init__()
        self.wave, self.user, self.urgent, self.aside, self.done = wave, user, set(), set(), []
        demand = Counter({(order, sku): quantity for order, sku, quantity in LINES})
        self.model = Reference(demand, demand.copy())
        self.undo = transaction.savepoint()

    def teardown(self):
        roll_back(self.undo)

    def call(self, action, again, *arguments, **keywords):
        """The result, or the code of the refusal. A repeat must append no event."""

        def attempt():
            try:
                return action(*arguments, **keywords)
            except Conflict as refusal:
                return refusal.code

        result = attempt()
        event(f"{action.__name__}: {result if isinstance(result, str) else 'done'}")
        if again:
            events, repeated = self.wave.events.count(), attempt()
            assert self.wave.events.count() == events
            assert isinstance(repeated, str) == isinstance(result, str), repeated
        return result

    def held(self, choice):
        picker = one_of(sorted(self.model.hands), choice)
        return picker, Task.objects.get(pk=self.model.hands[picker])

    @rule(picker=pickers, shouted=st.booleans(), again=twice)
    def next_task(self, picker, shouted, again):
        model = self.model
        stocked = {order for order, sku in +model.waiting if sku not in model.empty}
        name = picker.upper() if shouted else picker
        route = self.call(dispatch.next_task, again, self.wave, picker=name)
        if picker in model.hands:
            assert route.task.pk == model.hands[picker]
        elif model.closed or not stocked:
            assert route is None
            if not (model.closed or model.hands):
                model.give(None, "never given", list((+model.waiting).items()))
        else:
            self.check_choice(route, stocked)
            picks = [(line_of(pick), pick.quantity) for pick in route.all_picks]
            model.give(picker, route.task.pk, picks)
            self.aside.discard(route.task.pk)
            self.urgent -= set(route.task.orders)

    def check_choice(self, route, stocked):
        task, empty = route.task, self.model.empty
        assert route.picks
        assert all(LAYOUT[pick.position - 1] == pick.sku not in empty for pick in route.picks)
        if len(task.orders) > 1:
            assert sum(pick.quantity for pick in route.all_picks) <= BATCH_UNITS
        others = [
            {pick.sku for pick in other.picks.all()}
            for other in Task.objects.filter(state="pending", set_aside_at=None)
        ]
        if self.urgent & stocked and Task.objects.filter(
            state="pending", set_aside_at=None, picks__order__in=self.urgent
        ).exclude(picks__sku__in=empty):
            assert task.hurried_at
        if task.pk in self.aside:
            assert all(needs <= empty for needs in others)
        if route.shorts and not task.hurried_at:
            assert all(needs & empty for needs in others)

    @precondition(lambda self: self.model.hands)
    @rule(which=choices, pick=choices, taken=units, again=twice)
    def confirm_pick(self, which, pick, taken, again):
        picker, task = self.held(which)
        pick = one_of([pick for pick in Route.of(task).all_picks if not pick.skipped], pick)
        taken, line = min(taken, pick.quantity), line_of(pick)
        where = {"position": pick.position, "order": pick.order, "quantity": taken}
        result = self.call(confirmations.confirm_pick, again, task, picker=picker, **where)
        if result == "already_reopened":
            assert self.model.surplus(task.pk, line, taken)
        else:
            self.model.take(task.pk, line, taken)

    @precondition(lambda self: self.model.hands)
    @rule(which=choices, pick=choices, again=twice)
    def undo_pick(self, which, pick, again):
        picker, task = self.held(which)
        pick = one_of([pick for pick in Route.of(task).all_picks if not pick.skipped], pick)
        where = {"position": pick.position, "order": pick.order}
        if (
            self.call(confirmations.undo_pick, again, task, picker=picker, **where)
            != "already_reopened"
        ):
            self.model.take(task.pk, line_of(pick), pick.quantity)
            self.model.lots[task.pk][line_of(pick)].taken = None

    @precondition(lambda self: self.model.hands)
    @rule(which=choices, pick=choices, code=choices, part=st.integers(0, 1), again=twice)
    def start_carton(self, which, pick, code, part, again):
        picker, task = self.held(which)
        pick = one_of(Route.of(task).all_picks, pick)
        first = not any(carton["parts"] for carton in task.cartons)
        given = {
            "carton": f"S{code}",
            "part": {"position": pick.position, "quantity": part * first},
        }
        self.call(confirmations.start_carton, again, task, picker=picker, order=pick.order, **given)

    @precondition(lambda self: self.model.hands)
    @rule(which=choices, pick=choices, missing=units, again=twice)
    def complete(self, which, pick, missing, again):
        picker, task = self.held(which)
        lots = self.model.lots[task.pk]
        (order, sku), lot = one_of(lots.items(), pick)
        missing = 0 if lot.taken is not None else min(missing, lot.asked)
        shorts = [{"order": order, "sku": sku, "quantity": missing}] if missing else []
        route = self.call(dispatch.complete, again, task, picker=picker, shorts=shorts)
        if missing:
            self.model.take(task.pk, (order, sku), lot.asked - missing)
        to_put_back = {line for line, lot in lots.items() if lot.cancelled and lot.taken != 0}
        assert set(map(line_of, route.put_back)) == to_put_back
        self.model.finish(picker)
        if route.task.state == "done":
            self.done.append(task)

    @precondition(lambda self: self.model.hands)
    @rule(which=choices, again=twice)
    def give_back(self, which, again):
        picker, task = self.held(which)
        self.call(tasks.give_back, again, task, user=self.user, picker=picker)
        self.model.give_back(picker)
        self.aside.add(task.pk)

    @precondition(lambda self: self.aside)
    @rule(which=choices, again=twice)
    def resume(self, which, again):
        pk = one_of(sorted(self.aside), which)
        self.aside.remove(pk)
        for task in Task.objects.filter(pk=pk):
            self.call(tasks.resume, again, task, user=self.user)

    @precondition(lambda self: self.model.hands)
    @rule(which=choices, taker=pickers, again=twice)
    def hand_over(self, which, taker, again):
        giver, task = self.held(which)
        result = self.call(tasks.hand_over, again, task, picker=taker, user=self.user)
        if taker != giver and taker in self.model.hands:
            assert result == "picker_busy"
        else:
            self.model.hands[taker] = self.model.hands.pop(giver)

    @precondition(lambda self: self.done)
    @rule(which=choices, pick=choices, missing=units, again=twice)
    def correct(self, which, pick, missing, again):
        task = one_of(self.done, which)
        lots = {line: lot for line, lot in self.model.lots[task.pk].items() if not lot.cancelled}
        line, lot = one_of(lots.items(), pick)
        wanted = {line: lot.asked - lot.taken for line, lot in lots.items()}
        wanted[line] = min(missing, lot.asked)
        shorts = [{"order": o, "sku": sku, "quantity": n} for (o, sku), n in wanted.items()]
        result = self.call(tasks.correct, again, task, shorts=shorts, user=self.user)
        if result == "already_reopened":
            assert self.model.surplus(task.pk, line, lot.asked - wanted[line])
        else:
            self.model.take(task.pk, line, lot.asked - wanted[line])

    def change(self, again, **wanted):
        return self.call(changes.change_orders, again, self.wave, user=self.user, **wanted)

    def known(self, choice):
        return one_of(sorted({order for order, _ in self.model.ordered}), choice)

    @rule(which=choices, again=twice)
    def cancel(self, which, again):
        order = self.known(which)
        result = self.change(again, cancel=[order])
        if self.model.closed:
            assert isinstance(result, str) or not result.cancelled
        elif self.model.is_live(order):
            assert result.cancelled == [order]
            self.model.cancel(order)
            self.urgent.discard(order)
        elif self.model.was_cancelled(order):
            assert result.cancelled == []
        else:
            assert result == "order_done"

    @rule(order=orders, wanted=st.dictionaries(skus, st.integers(1, 4), min_size=1), again=twice)
    def place(self, order, wanted, again):
        model = self.model
        demand = Demand.from_lines((order, sku, quantity) for sku, quantity in wanted.items())
        result = self.change(again, orders=demand)
        standing = {
            sku: quantity for (code, sku), quantity in model.ordered.items() if code == order
        }
        if not isinstance(result, str) and not (result.added or result.replaced):
            assert standing == wanted
            assert not model.was_cancelled(order)
        elif model.closed:
            assert isinstance(result, str)
        elif model.in_hand(order):
            assert result == "order_in_hand"
        elif any(not lot.cancelled for _, lot in model.each_lot(order)):
            assert result == "order_done"
        else:
            assert (result.replaced if standing else result.added) == [order]
            model.place(order, wanted)

    @rule(which=choices, again=twice)
    def hurry(self, which, again):
        order = self.known(which)
        result = self.change(again, urgent=[order])
        if self.model.is_live(order) and not self.model.closed:
            assert not isinstance(result, str)
            if self.model.waits(order):
                self.urgent.add(order)
                self.aside -= {task.pk for task in Task.objects.filter(picks__order=order)}

    @rule(sku=skus, again=twice)
    def run_out(self, sku, again):
        result = self.call(stock.declare_stock_out, again, self.wave, sku=sku, user=self.user)
        if not self.model.closed:
            self.model.empty.add(sku)
            assert set(result.stock_outs) == self.model.empty

    @rule(sku=skus, again=twice)
    def restock(self, sku, again):
        self.call(stock.restock, again, self.wave, sku=sku, user=self.user)
        if not self.model.closed:
            self.model.empty.discard(sku)
            self.model.reopen(lambda line: line[1] == sku)

    @precondition(lambda self: len(self.done) > 2)
    @rule(again=twice)
    def close(self, again):
        self.call(closing.close_early, again, self.wave, user=self.user, reason="Truck")
        self.model.close()

    @invariant()
    def the_ledger_is_the_references(self):
        self.model.settle()
        release = Release.objects.get()
        rows = {(r["order"], r["sku"]): ledger.Totals.of(r) for r in ledger.lines(release)}
        assert all(ordered == sum(rest) and min(rest) >= 0 for ordered, *rest in rows.values())
        assert rows == self.model.ledger()
        packed = Counter()
        for carton in cartons.of_wave(release):
            packed.update({(carton["order"], n["sku"]): n["quantity"] for n in carton["lines"]})
        assert packed == {line: picked for line, (_, picked, *_) in rows.items() if picked}
        assert bool(release.closed_at) == self.model.closed
        numbers = list(self.wave.events.order_by("pk").values_list("number", flat=True))
        assert numbers == list(range(1, len(numbers) + 1))

    @invariant()
    def some_call_leads_on(self):
        self.model.settle()
        before = transaction.savepoint()
        if self.model.closed:
            left = sum(short + open_ for *_, short, _, open_ in self.model.ledger().values())
            assert not left or closing.carry_over(self.wave, user=self.user).unit_count == left
        elif self.model.hands:
            picker, task = self.held(0)
            assert dispatch.complete(task, picker=picker).task.ended
        else:
            assert dispatch.next_task(self.wave, picker="ana") or Release.objects.get().closed_at
        roll_back(before)


@pytest.mark.parametrize("batch", [1, 2, 4])
@pytest.mark.parametrize("examples", [4, pytest.param(30, marks=pytest.mark.slow)])
def test_the_floor_keeps_its_account(line, planner, batch, examples):
    line.batch, line.batch_units = batch, BATCH_UNITS
    line.save()
    wave = make_wave(line, Problem(Demand.from_lines(LINES), LAYOUT))
    releases.release(make_plan(wave), user=planner)

    @seed(0)
    def machine():
        return Floor(wave, planner)

    chosen = settings(
        max_examples=examples,
        stateful_step_count=50,
        deadline=None,
        database=None,
        phases=[Phase.generate],  # shrinking a failure takes minutes
        suppress_health_check=list(HealthCheck),
    )
    with transaction.atomic():
        run_state_machine_as_test(machine, settings=chosen)
