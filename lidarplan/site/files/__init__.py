"""Finding, hashing, unpacking and decoding the files that a spec names."""
