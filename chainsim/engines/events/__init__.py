"""The event engine: SimPy agents that exchange messages. It is the definition of the model."""
