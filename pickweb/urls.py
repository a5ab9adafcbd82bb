from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("", include("lines.views.urls")),
    path("api/v1/", include("lines.api.urls")),
    path("admin/", admin.site.urls),
]

handler400 = "lines.refusals.bad_request"
handler403 = "lines.refusals.forbidden"
handler404 = "lines.refusals.not_found"
handler500 = "lines.refusals.server_error"
