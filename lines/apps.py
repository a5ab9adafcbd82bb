from django.apps import AppConfig
from django.contrib.admin import apps as admin_apps


class LinesConfig(AppConfig):
    name = "lines"
    verbose_name = "Picking lines"
    default = True


class AdminConfig(admin_apps.AdminConfig):
    default = False
    default_site = "lines.admin_site.Site"
