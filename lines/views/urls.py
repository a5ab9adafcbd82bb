from django.urls import path

from lines.views import health

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
]
