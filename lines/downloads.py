from django.http import HttpResponse
from django.utils.http import content_disposition_header

from lines.files.exports.writing import Export


def download(export: Export) -> HttpResponse:
    response = HttpResponse(export.data, content_type=export.content_type)
    response["Content-Disposition"] = content_disposition_header(True, export.name) or "attachment"
    return response
