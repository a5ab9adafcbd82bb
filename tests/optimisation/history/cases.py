from benchmarks.logs import as_csv
from lines.files import Source, read_log
from optimisation.history import BacktestOptions, backtest
from optimisation.history.rebuilding import history_of


def log_of(rows, named=True, **reading):
    return read_log({"log": Source("log.csv", as_csv(rows, named=named))}, **reading).log


def result_of(rows, **options):
    return backtest(log_of(rows), BacktestOptions(**{"iterations": 2, "batch": 1, **options}))


def rebuilt(rows, named=True, locations=None, **reading):
    return history_of(log_of(rows, named, **reading), locations)


def distance(history):
    return sum(wave.steps.sum() for wave in history.waves)
