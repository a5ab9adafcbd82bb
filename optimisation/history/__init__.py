"""Backtests: what a centre's own pick log shows, and what Pickweb would have saved on it."""

from collections.abc import Iterable

from optimisation import clock
from optimisation.history.log import PickLog
from optimisation.history.options import BacktestOptions
from optimisation.history.results import BacktestResult
from optimisation.rules import COLOUR_RULE, Rule, Sku
from optimisation.stop import Cancelled, Progress, Stop, never, unreported


def backtest(
    log: PickLog,
    options: BacktestOptions | None = None,
    *,
    skus: Iterable[Sku] = (),
    rules: Iterable[Rule] = (COLOUR_RULE,),
    cancelled: Cancelled = never,
    progress: Progress = unreported,
) -> BacktestResult:
    """Measure a log, fit and check the model on it, and plan its waves again.

    Args:
        log: The picks.
        options: What the log does not say, and the searches' budget.
        skus: The attributes that `rules` go by, and the SKUs' widths.
        rules: Which SKUs an arranged layout must keep apart.
        cancelled: When it turns true, the waves done are kept; there is always one.
        progress: Hears the share of the work done.

    Returns:
        What happened, the times, the check and the savings.

    Raises:
        InputError: The log is too short or too coarse, or is not that of a one-way line.
    """
    with clock.paused():
        from optimisation.history.study import run

    stop = Stop(cancelled=cancelled, progress=progress)
    return run(log, options or BacktestOptions(), skus, rules, stop)
