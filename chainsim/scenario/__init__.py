"""What a user describes, how it is read and saved, and the network that it resolves to."""
