"""Short guided demonstrations on live runs."""
