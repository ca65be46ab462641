"""What makes scenarios: `init`, the importers and the builders."""
