from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from lines.api import allocations, backtests, centres, errors, plans, runs, schedules, tasks, waves
from lines.api.docs import SchemaView, SwaggerView

router = SimpleRouter(use_regex_path=False)
router.register("dcs", centres.Centres, "dc")
router.register("lines", centres.Lines, "line")
router.register("pickers", centres.Pickers, "picker")
router.register("skus", centres.Skus, "sku")
router.register("rules", centres.Rules, "rule")
router.register("waves", waves.Waves, "wave")
router.register("runs", runs.Runs, "run")
router.register("plans", plans.Plans, "plan")
router.register("simulations", plans.Simulations, "simulation")
router.register("tasks", tasks.Tasks, "task")
router.register("allocations", allocations.Allocations, "allocation")
router.register("shifts", schedules.Shifts, "shift")
router.register("backlog", schedules.Backlog, "backlog")
router.register("schedules", schedules.Schedules, "schedule")
router.register("backtests", backtests.Backtests, "backtest")

app_name = "api"
urlpatterns = [
    *router.urls,
    path("schema/", SchemaView.as_view(), name="schema"),
    path("docs/", SwaggerView.as_view(url_name="api:schema"), name="docs"),
    re_path(r"^.*[^/]$", errors.missing_slash),
]
