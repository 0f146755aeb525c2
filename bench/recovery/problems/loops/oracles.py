"""Loop bodies."""


def gather(total: int, a: int, b: int) -> int:
    return total + a if b & 1 else total


def halve(b: int) -> int:
    return b >> 1


def deposit(balance: int) -> int:
    return (balance + 11 + 2**15) % 2**16 - 2**15
