"""A small site to draw, cut and map."""

import numpy as np

from engine.model.project import Project
from engine.prediction.result import Result


def street(east=0, north=0, **more):
    """A four-lane road along y = 0, a 5 m wall at y = -12, and a 15 m block from y = -50 to -40."""

    def at(x, y, *z):
        return [east + x, north + y, *z]

    traffic = {"day": {"light": {"flow": 4000, "speed": 100}}, "night": {"light": {"flow": 400, "speed": 100}}}
    table = {
        "area": {"x": [east, east + 200], "y": [north - 80, north + 20]},
        "roads": [{"name": "main", "points": [at(0, 0), at(200, 0)], "lanes": 4, "median": 3, "traffic": traffic}],
        "barriers": [{"name": "wall", "points": [at(50, -12), at(150, -12)], "height": 5}],
        "buildings": [
            {"name": "101동", "outline": [at(80, -50), at(120, -50), at(120, -40), at(80, -40)], "height": 15}
        ],
        "receivers": [
            {"name": "1층", "position": at(100, -38, 1.5), "limit": {"day": 65}},
            {"name": "5층", "position": at(100, -38, 13), "limit": {"day": 65}},
            {"name": "[/b]", "position": at(30, -60, 1.5)},
        ],
    }
    return Project.from_table(table | more)


def result_for(project, levels):
    """Made up, with each band 9 dB under the level and a decibel under the band before it."""
    levels = {"day": np.array(levels, dtype=float)}
    bands = {"day": levels["day"][:, None] - 9 - np.arange(8)}
    names = tuple(receiver.name for receiver in project.receivers)
    return Result("khtn", names, np.zeros((len(names), 3)), levels, bands, ("",) * len(names), levels, bands, ())
