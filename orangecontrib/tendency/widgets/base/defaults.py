"""Keeping what belongs to one workflow out of the defaults of new widgets."""

from typing import Any

from Orange.widgets.settings import DomainContextHandler, SettingsHandler


class _WithoutSchemaSettings:
    """Format version 1 stored the distance among the defaults, and its migration adds more."""

    defaults: dict[str, Any]
    provider: Any

    def read_defaults_file(self, settings_file: Any) -> None:
        super().read_defaults_file(settings_file)  # type: ignore[misc]
        own = {name for name, setting in self.provider.settings.items() if setting.schema_only}
        self.defaults = {name: value for name, value in self.defaults.items() if name not in own}


class Handler(_WithoutSchemaSettings, SettingsHandler):
    pass


class ContextHandler(_WithoutSchemaSettings, DomainContextHandler):
    pass
