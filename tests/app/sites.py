"""Small projects for the tests of the app."""

from engine.model.project import Project

ROAD = {
    "name": "highway",
    "points": [[0, 300], [2000, 300]],
    "lanes": 4,
    "traffic": {"day": {"heavy": {"flow": 500, "speed": 80}, "light": {"flow": 2000, "speed": 100}}},
}
BARRIER = {"name": "south", "points": [[800, 288], [1200, 288]], "height": 3}


def site(receiver_count=3, **more):
    receivers = [{"position": [1000 + n // 100 * 5, 250 - n % 100 * 2], "height": 1.5} for n in range(receiver_count)]
    return Project.from_table({"roads": [ROAD], "barriers": [BARRIER], "receivers": receivers, **more})
