"""A NetBox plugin that follows Remote-Groups on each request. NetBox alone reads it once a session."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from netbox.plugins import PluginConfig

Handler = Callable[[HttpRequest], HttpResponse]


class Config(PluginConfig):  # type: ignore[misc]
    name = "portreeve_groups"
    middleware = ("portreeve_groups.follow_groups",)


config = Config


def follow_groups(respond: Handler) -> Handler:
    # NetBox imports a plugin before Django's models can be loaded.
    from netbox.authentication import RemoteUserBackend

    def handle(request: HttpRequest) -> HttpResponse:
        user = request.user
        if user.is_authenticated and "Remote-User" in request.headers:
            wanted = set(filter(None, request.headers.get("Remote-Groups", "").split(",")))
            if wanted != set(user.groups.values_list("name", flat=True)):
                RemoteUserBackend().configure_groups(user, wanted)
        return respond(request)

    return handle
