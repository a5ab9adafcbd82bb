from typing import Any

from django.contrib.auth.views import redirect_to_login
from drf_spectacular import renderers
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.exceptions import NotAuthenticated


class SchemaView(SpectacularAPIView):
    """JSON like every other route, unless YAML is asked for."""

    renderer_classes = [
        renderers.OpenApiJsonRenderer2,
        renderers.OpenApiJsonRenderer,
        renderers.OpenApiYamlRenderer2,
        renderers.OpenApiYamlRenderer,
    ]


class SwaggerView(SpectacularSwaggerSplitView):
    """The split view needs no inline script, which the content security policy forbids."""

    def handle_exception(self, exc: Exception) -> Any:
        if isinstance(exc, NotAuthenticated):
            return redirect_to_login(self.request.get_full_path())
        return super().handle_exception(exc)
