"""Projects for tests and benchmarks, and ways to move them."""

import cmath
from dataclasses import replace

import numpy as np

import engine
from engine.model.project import Project

TRAFFIC = {"day": {"light": {"flow": 4000, "speed": 100}, "heavy": {"flow": 1000, "speed": 80}}}
NATIONAL_GRID = (210_330.37, 551_885.91)


def project(**tables):
    return Project.from_table(tables)


def highway(**changes):
    return {
        "name": "highway",
        "points": [[0, 300, 0], [2000, 300, 0]],
        "lanes": 4,
        "median": 3,
        "traffic": TRAFFIC,
    } | changes


def barrier(start=800, end=1200, y=288, height=5, **changes):
    return {"points": [[start, y, 0], [end, y, 0]], "height": height} | changes


def box(x, y, width, depth):
    return [[x, y], [x + width, y], [x + width, y + depth], [x, y + depth]]


def receivers(*positions, **changes):
    return [{"position": [float(value) for value in position]} | changes for position in positions]


def levels(scene, period="day", **options):
    return engine.predict(scene, jobs=1, **options).levels[period]


def calculated(scene, **settings):
    return replace(scene, calculation=replace(scene.calculation, **settings))


def cut_into(scene, pieces):
    return replace(scene, roads=tuple(replace(road, sources=pieces) for road in scene.roads))


def moved(scene, angle=0.0, shift=(0.0, 0.0), lift=0.0):
    """Turned about the origin by radians, shifted, and lifted together with its ground."""

    def point(old):
        new = complex(old[0], old[1]) * cmath.exp(1j * angle) + complex(*shift)
        return (new.real, new.imag, *(z + lift for z in old[2:]))

    def move(one):
        changes = {key: tuple(map(point, getattr(one, key))) for key in ("points", "outline") if hasattr(one, key)}
        if hasattr(one, "holes"):
            changes["holes"] = tuple(tuple(map(point, hole)) for hole in one.holes)
        if hasattr(one, "position"):
            changes["position"] = point(one.position)
        if hasattr(one, "ground_z") and (one.ground_z is not None or not scene.contours):
            changes["ground_z"] = (one.ground_z or 0) + lift
        return replace(one, **changes)

    kinds = ("roads", "barriers", "receivers", "point_sources", "buildings", "contours", "ground_areas")
    return replace(scene, **{kind: tuple(map(move, scene.objects(kind))) for kind in kinds})


def random_site(seed, buildings=0, barriers=2, spots=12, **road):
    """A bent, climbing road among barriers and turned blocks, which may touch and overlap."""
    random = np.random.default_rng(seed)
    line = [[x, random.uniform(-25, 25), random.uniform(0, 2)] for x in (-500, -150, 0, 120, 500)]

    def wall():
        x, y = random.uniform(-200, 100), random.choice([-1, 1]) * random.uniform(35, 50)
        points = [[x + 60 * step, y + random.uniform(-4, 4), 0] for step in range(random.integers(2, 5))]
        return {
            "points": points,
            "height": random.uniform(2, 7),
            "material": random.choice(["concrete", "aluminium"]).item(),
        }

    def block():
        width, depth = random.uniform(8, 45), random.uniform(8, 16)
        shape = [0, width, width + 1j * depth, width / 2 + 1j * depth, width / 2 + 2j * depth, 2j * depth]
        centre = complex(random.uniform(-200, 200), random.choice([-1, 1]) * random.uniform(80, 200))
        corners = centre + np.array(shape if random.random() < 0.3 else [*shape[:3], 1j * depth]) * np.exp(
            7j * random.random()
        )
        return {"outline": [[corner.real, corner.imag] for corner in corners], "height": random.uniform(4, 40)}

    sides = random.choice([-1, 1], spots) * random.uniform(30, 220, spots)
    positions = zip(random.uniform(-220, 220, spots), sides, random.choice([1.5, 4, 12, 25], spots), strict=True)
    return project(
        environment={"ground": random.choice([0, 0.5, 1]).item()},
        roads=[highway(points=line, **road)],
        barriers=[wall() for _ in range(barriers)],
        buildings=[block() for _ in range(buildings)],
        receivers=receivers(*positions),
    )


def on_hills(scene, seed):
    """The same objects, draped on knolls and hollows some 100 m across."""
    random = np.random.default_rng(seed)
    spots = [
        {"points": [[x + random.uniform(-20, 20), y + random.uniform(-20, 20), random.uniform(0, 7)]]}
        for x in range(-600, 601, 60)
        for y in range(-300, 301, 60)
    ]
    draped = {
        kind: tuple(replace(one, points=tuple(point[:2] for point in one.points)) for one in scene.objects(kind))
        for kind in ("roads", "barriers")
    }
    standing = tuple(replace(one, position=one.position[:2], height=one.position[2]) for one in scene.receivers)
    return replace(scene, contours=project(contours=spots).contours, receivers=standing, **draped)
