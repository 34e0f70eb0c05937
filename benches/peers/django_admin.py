"""Django's admin as it comes, for its own `User`, with 50 rows a page.

Run as a script, it adds the subscribers in a spreadsheet on standard input.
"""

import csv
import os
import sys

import django
from django.conf import settings

CONTRIB = ["admin", "auth", "contenttypes", "sessions", "messages"]

settings.configure(
    SECRET_KEY="a secret key for the benchmarks alone",
    ALLOWED_HOSTS=["127.0.0.1"],
    ROOT_URLCONF=__name__,
    STATIC_URL="/static/",
    INSTALLED_APPS=[f"django.contrib.{name}" for name in CONTRIB],
    MIDDLEWARE=[
        "django.contrib.sessions.middleware.SessionMiddleware",
        "django.middleware.csrf.CsrfViewMiddleware",
        "django.contrib.auth.middleware.AuthenticationMiddleware",
        "django.contrib.messages.middleware.MessageMiddleware",
    ],
    TEMPLATES=[
        {
            "BACKEND": "django.template.backends.django.DjangoTemplates",
            "APP_DIRS": True,
            "OPTIONS": {
                "context_processors": [
                    "django.template.context_processors.request",
                    "django.contrib.auth.context_processors.auth",
                    "django.contrib.messages.context_processors.messages",
                ]
            },
        }
    ],
    DATABASES={
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": os.environ["BENCH_DATABASE"],
            "CONN_MAX_AGE": None,
        }
    },
)
django.setup()

# These can be imported only once Django is set up.
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import Permission, User
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.urls import path

UserAdmin.list_per_page = 50
urlpatterns = [path("admin/", admin.site.urls)]
application = get_wsgi_application()


def user(row: dict[str, str]) -> User:
    first, last = row["full_name"].split()
    return User(username=row["username"], first_name=first, last_name=last, email=row["email"])


if __name__ == "__main__":
    call_command("migrate", verbosity=0)
    User.objects.bulk_create(map(user, csv.DictReader(sys.stdin)))
    viewer = User.objects.create_user("ann", password=sys.argv[1], is_staff=True)
    viewer.user_permissions.add(Permission.objects.get(codename="view_user"))
