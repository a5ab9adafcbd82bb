from django.contrib.auth import views as auth
from django.urls import path, reverse_lazy

from lines.views import (
    account,
    activity,
    centre,
    compare,
    day,
    floor,
    health,
    layout,
    picker,
    runs,
    simulation,
    uploads,
    wave,
)

change_password = auth.PasswordChangeView.as_view(
    template_name="account/password.html", success_url=reverse_lazy("home")
)

urlpatterns = [
    path("", account.home, name="home"),
    path("healthz", health.healthz, name="healthz"),
    path("login/", auth.LoginView.as_view(), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("password/", change_password, name="password"),
    path("tokens/", account.token_list, name="tokens"),
    path("tokens/<int:pk>/revoke/", account.revoke_token, name="revoke_token"),
    path("examples/<slug:kind>.xlsx", uploads.example_file, name="example_file"),
    path("centres/<int:pk>/", centre.centre_page, name="centre"),
    path("centres/<int:pk>/activity/", activity.poll, name="activity"),
    path("centres/<int:pk>/new-wave/", uploads.new_wave, name="new_wave"),
    path("centres/<int:pk>/new-day/", uploads.new_day, name="new_day"),
    path("centres/<int:pk>/pick/", picker.waves_to_pick, name="waves_to_pick"),
    path("centres/<int:pk>/runs/", runs.run_list, name="runs"),
    path("days/<int:pk>/", day.day, name="day"),
    path("runs/<int:pk>/cancel/", runs.cancel, name="cancel_run"),
    path("runs/<int:pk>/retry/", runs.retry, name="retry_run"),
    path("waves/<int:pk>/", wave.wave_page, name="wave"),
    path("waves/<int:pk>/plan/", wave.plan_again, name="plan_again"),
    path("waves/<int:pk>/advice/", wave.ask_advice, name="ask_advice"),
    path("waves/<int:pk>/delete/", wave.delete, name="delete_wave"),
    path("waves/<int:pk>/withdraw/", wave.withdraw, name="withdraw"),
    path("waves/<int:pk>/compare/", compare.compare, name="compare"),
    path("waves/<int:pk>/floor/", floor.floor_page, name="floor"),
    path("waves/<int:pk>/review/", floor.review_page, name="review"),
    path("waves/<int:pk>/pick/", picker.pick, name="pick"),
    path("plans/<int:pk>/map/", layout.line_map, name="line_map"),
    path("plans/<int:pk>/build-sheet/", layout.build_sheet, name="build_sheet"),
    path("plans/<int:pk>/simulation/", simulation.dashboard, name="simulation"),
    path("plans/<int:pk>/picker-lists/", simulation.picker_lists, name="picker_lists"),
    path("plans/<int:pk>/release/", wave.release, name="release"),
    path("simulations/<int:pk>/replay/", simulation.replay, name="replay"),
    path("tasks/<int:pk>/take-back/", floor.take_back, name="take_back"),
]
