"""Many runs at once: studies, processes and clusters."""
