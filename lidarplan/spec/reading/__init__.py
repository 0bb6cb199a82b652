"""From YAML files to one tree of values, with the place of each mistake."""
