"""The local web app of `chainsim serve`."""
