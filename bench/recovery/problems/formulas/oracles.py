"""The black boxes of the problems in this folder. The `; twin:` line of each says what it really computes."""

from fractions import Fraction

MASK16, MASK32 = 2**16 - 1, 2**32 - 1


def parking(minutes: int) -> int:
    if minutes <= 20:
        return 0
    return min(2400, 150 * -(-minutes // 30) + 80)


def commission(sales: Fraction, returns: Fraction) -> Fraction:
    net = sales - 2 * returns
    if net < 1800:
        return Fraction(120)
    return net / 15 if sales <= 64000 else net / 12 + 250


commission.exact = True  # type: ignore[attr-defined]


def scramble(x: int, y: int) -> int:
    mixed = (x | 0x3B9D) + (x & 0x3B9D)
    masked = (mixed | y) - (mixed & y)
    return ((masked << 7) + (masked << 2) + masked + ~0x61C7) & MASK16


def lowest_difference(x: int, y: int) -> int:
    """The bits of x from the lowest place where it differs from y."""
    for place in range(32):
        if (x >> place & 1) != (y >> place & 1):
            return x >> place << place & MASK32
    return 0
