"""Gives the reference each class's real signature, since the source does not show the defaults."""

import inspect
from typing import Any

import griffe


class Signatures(griffe.Extension):
    def on_class(self, *, cls: griffe.Class, **_: Any) -> None:
        if "__init__" not in cls.members or cls.module.name == "_core":
            return
        real = inspect.signature(griffe.dynamic_import(cls.path)).parameters.values()
        if any(each.name.startswith("_") for each in real):  # only onefifth makes these
            del cls.members["__init__"]
            return
        for each in real:
            cls.parameters[each.name].default = (
                None if each.default is each.empty else repr(each.default)
            )
