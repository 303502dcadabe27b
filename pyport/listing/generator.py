"""Stand-in for RSEED and RNDMF, which belonged to the computing centre and are lost."""

import numpy as np

from .kinds import Real, Reals

_MULTIPLIER = 16807
_MODULUS = 2147483647


class RandomStream:
    """One run's random numbers, from the listing's argument to RSEED."""

    def __init__(self, real: type[Real]) -> None:
        self._real = real
        self._state = 35637

    def rndmf(self, count: int) -> Reals:
        """RNDMF: the next `count` draws from [0, 1). Each has 24 bits, exact in both precisions."""
        states = np.array([self._state * _MULTIPLIER % _MODULUS], dtype=np.int64)
        while len(states) < count:
            # Multiplying by the k-th power jumps k states ahead, so the list doubles each time.
            jump = pow(_MULTIPLIER, len(states), _MODULUS)
            states = np.append(states, states[: count - len(states)] * jump % _MODULUS)
        self._state = int(states[-1])
        return (states // 128).astype(self._real) / 16777216
