"""The project: settings, URLs, the WSGI and Celery applications, and the command."""
