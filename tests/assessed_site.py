"""A small site with a barrier, floors, limits, a room and a measurement."""

from engine.model.project import Project
from engine.model.storage import save
from tests.results import ROOM


def assessed_site(name="house", **changes):
    """`name` goes to the first receiver, and to every other kind of object."""
    traffic = {"light": {"flow": 3000, "speed": 100}, "heavy": {"flow": 1000, "speed": 80}}
    at_facade = {"building": name, "limit": "housing-outdoor", "room": ROOM}
    table = {
        "name": name,
        "note": name,
        "roads": [
            {
                "name": name,
                "points": [[0, 0, 0], [400, 0, 0]],
                "lanes": 2,
                "flow_basis": "peak",
                "traffic": {"day": traffic, "night": {"light": {"flow": 400, "speed": 100}}},
            }
        ],
        "barriers": [
            {"name": name, "points": [[50, 8], [200, 8], [350, 8]], "height": [4, 5], "material": "aluminium"}
        ],
        "buildings": [{"name": name, "outline": [[220, 41], [250, 41], [250, 55], [220, 55]], "floors": 12}],
        "receivers": [
            {"name": name, "position": [150, 30, 1.5], "limit": "roadside-ga", "measured": {"day": 64}},
            {"name": "1F", "position": [235, 40, 1.2], "floor": 1} | at_facade,
            {"name": "12F", "position": [235, 40, 32], "floor": 12, "facade_reflection": False} | at_facade,
        ],
    }
    return Project.from_table(table | changes)


def saved_site(path, name="house", **changes):
    save(assessed_site(name, **changes), path)
    return path
