"""The methods by name. Each lives in the module of that name, as the class of that name with a capital."""

from importlib import import_module

from engine.errors import refuse
from engine.methods.base import Method
from engine.model.fields import unknown
from engine.model.settings import METHOD_NAMES


def method_named(name: str) -> type[Method]:
    if name not in METHOD_NAMES:
        raise refuse(unknown(name, METHOD_NAMES), "method", name)
    method: type[Method] = getattr(import_module(f"engine.methods.{name}"), name.capitalize())
    return method
