"""The oracles of the problems in this folder."""

import math
import zlib


def planck(wavelength: float, kelvin: float) -> float:
    """Spectral radiance at a wavelength in micrometres."""
    return 1.191e8 / wavelength**5 / math.expm1(14388 / (wavelength * kelvin))


def span(a: float, left: float, right: float) -> float:
    """The length of the catenary a cosh(x / a) between two abscissas."""
    return a * (math.sinh(right / a) - math.sinh(left / a))


def height(a: float, x: float) -> float:
    return a * math.cosh(x / a)


def beam_cost(weld: float, length: float, depth: float, width: float) -> float:
    return 1.10471 * weld**2 * length + 0.04811 * depth * width * (14 + length)


def weld_shear(weld: float, length: float, depth: float) -> float:
    direct = 6000 / (math.sqrt(2) * weld * length)
    radius = math.hypot(length, weld + depth) / 2
    inertia = 2 * math.sqrt(2) * weld * length * (length**2 / 12 + (weld + depth) ** 2 / 4)
    torsion = 6000 * (14 + length / 2) * radius / inertia
    return math.sqrt(direct**2 + direct * torsion * length / radius + torsion**2)


def buckling_load(depth: float, width: float) -> float:
    return 4.013 * 30e6 * depth * width**3 / 6 / 196 * (1 - depth / 28 * math.sqrt(30 / 48))


def reliability(*spares: int) -> float:
    """Of five stages in series, each with so many units in parallel."""
    return math.prod(1 - failure**n for failure, n in zip((0.2, 0.15, 0.1, 0.35, 0.25), spares, strict=True))


def _concentrations(absorption: float, clearance: float, volume: float) -> list[float]:
    gut, body, levels = 500.0, 0.0, []
    for step in range(1, 2401):
        gut, body = gut * (1 - 0.01 * absorption), body + 0.01 * (absorption * gut - clearance / volume * body)
        if step in (25, 50, 100, 200, 400, 800, 1200, 2400):
            levels.append(body / volume)
    return levels


def dose_error(absorption: float, clearance: float, volume: float) -> float:
    return math.dist(_concentrations(absorption, clearance, volume), _concentrations(1.37, 4.1, 31.0))


def discomfort(stiffness: float, damping: float, tyre: float) -> float:
    """The peak acceleration of a quarter car over a kerb, plus a charge for the suspension's travel."""
    body = wheel = body_speed = wheel_speed = peak = travel = 0.0
    for step in range(3000):
        road = min(step / 1000, 0.05)
        force = 1000 * (stiffness * (wheel - body) + damping * (wheel_speed - body_speed))
        body_speed += 0.001 * force / 300
        wheel_speed += 0.001 * (1000 * tyre * (road - wheel) - force) / 40
        body, wheel = body + 0.001 * body_speed, wheel + 0.001 * wheel_speed
        peak, travel = max(peak, abs(force / 300)), max(travel, abs(wheel - body))
    return peak + 200 * travel + 300 * abs(body - 0.05)


def c_lgamma(x: float) -> float:
    return math.lgamma(x) if 0 < x < 1e300 else math.inf


def c_atan2(y: float, x: float) -> float:
    return math.atan2(y, x)


def shard(account: int) -> int:
    return zlib.crc32(str(account).encode()) % 64


def fee(cents: int, days: int) -> int:
    """A late fee of 0.05% a day, compounded monthly."""
    owed = cents
    for _ in range(days // 30):
        owed += owed * 15 // 1000
    return owed + owed * (days % 30) // 2000 - cents
