"""Gymnasium environments, in which an agent places one firm's orders."""

try:
    import gymnasium
except ImportError:
    raise ImportError('chainsim.gym needs the extra "gym": pip install ".[gym]"') from None

gymnasium.register(
    "chainsim/Firm-v0",
    entry_point="chainsim.gym.single:FirmEnv",
    vector_entry_point="chainsim.gym.vector:FirmVectorEnv",
)

__all__: list[str] = []  # the environments are reached by their id
