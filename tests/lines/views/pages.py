import html

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.html import strip_tags


def text_of(response):
    return " ".join(html.unescape(strip_tags(response.text.replace("><", "> <"))).split())


def file_of(text, name="orders.csv"):
    return SimpleUploadedFile(name, text.encode())
