"""What every algorithm shares. It knows no algorithm, and tasks only through their interface."""
