"""Many runs, and the published figures to compare them with."""
