"""Which units of a lot to pull. The same seed gives the same units in any version, anywhere."""

import hashlib
import secrets


def new_seed() -> str:
    return secrets.token_hex(8)


def random_order(seed: str, lot_size: int, count: int) -> tuple[int, ...]:
    """Return the first `count` positions, from 1, of a random order of the lot's units.

    It is a Fisher-Yates shuffle whose k-th random number is the SHA-256 of "seed:k".
    """
    moved: dict[int, int] = {}
    order = []
    for drawn in range(count):
        digest = hashlib.sha256(f"{seed}:{drawn + 1}".encode()).digest()
        picked = drawn + int.from_bytes(digest) % (lot_size - drawn)
        order.append(moved.get(picked, picked) + 1)
        moved[picked] = moved.get(drawn, drawn)
    return tuple(order)


def carton_and_position(unit: int, lot_size: int, cartons: int) -> tuple[int, int]:
    """Return where a unit lies. If the lot does not divide, the first cartons hold one more."""
    size, fuller = divmod(lot_size, cartons)
    if unit <= fuller * (size + 1):
        carton, position = divmod(unit - 1, size + 1)
    else:
        carton, position = divmod(unit - 1 - fuller, size)
    return carton + 1, position + 1
