"""From single vehicles to a line of traffic."""

from math import log10

from engine.model.sources import Stream


def density_db(stream: Stream) -> float:
    """10 lg(N / (1000 V)): added to one vehicle's power, it gives the power per metre. There must be vehicles."""
    return 10 * (log10(stream.flow) - log10(1000 * stream.speed))
