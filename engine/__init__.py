"""Road noise prediction: load a project, predict its levels, save it."""

from engine.errors import InputError
from engine.model.storage import load, save
from engine.prediction.predict import predict

__all__ = ["InputError", "load", "predict", "save"]
