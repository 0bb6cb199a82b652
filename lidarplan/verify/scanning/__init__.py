"""Where the pulses go."""
