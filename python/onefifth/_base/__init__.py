"""What every layer uses. It knows no algorithm and no problem."""
